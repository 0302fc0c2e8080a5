// Package s3 connects to the object store behind an s3:// address, for inputs and outputs alike.
//
// It is set up by the standard AWS variables and files; docs/production.md lists them.
package s3

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"gopkg.in/ini.v1"
)

const (
	scheme          = "s3://"
	defaultEndpoint = "https://s3.amazonaws.com"
)

// Location is a key or a prefix in a bucket, with a client for it. The client retries failed requests.
type Location struct {
	Client      *minio.Client
	Bucket, Key string
}

// IsURL reports whether a location is an s3:// address rather than a path.
func IsURL(location string) bool { return strings.HasPrefix(location, scheme) }

// Open parses s3://bucket/key and makes a client. It sends no request.
func Open(address string) (*Location, error) {
	bucket, key, _ := strings.Cut(strings.TrimPrefix(address, scheme), "/")
	if !IsURL(address) || bucket == "" {
		return nil, fmt.Errorf("%q names no bucket; write s3://bucket/prefix", address)
	}
	client, err := newClient()
	if err != nil {
		return nil, err
	}
	return &Location{Client: client, Bucket: bucket, Key: key}, nil
}

func newClient() (*minio.Client, error) {
	endpoint := cmp.Or(
		os.Getenv("AWS_ENDPOINT_URL_S3"),
		os.Getenv("AWS_ENDPOINT_URL"),
		setting("endpoint_url"),
		defaultEndpoint,
	)
	server, err := url.Parse(endpoint)
	if err != nil || !isWebAddress(server) {
		return nil, fmt.Errorf("the S3 endpoint %q is no URL; write it as https://host:port", endpoint)
	}
	client, err := minio.New(server.Host, &minio.Options{
		Creds:  credentials.NewChainCredentials(providers()),
		Secure: server.Scheme == "https",
		Region: cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"), setting("region")),
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint %q cannot be used: %w", endpoint, err)
	}
	return client, nil
}

func isWebAddress(server *url.URL) bool {
	return server.Host != "" && (server.Scheme == "http" || server.Scheme == "https")
}

// providers lists where credentials may come from. With none, requests are anonymous. A role is only looked for if the
// environment announces one, so that a machine outside AWS never waits for a metadata service.
func providers() []credentials.Provider {
	chain := []credentials.Provider{&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}}
	role := cmp.Or(
		os.Getenv("AWS_WEB_IDENTITY_TOKEN_FILE"),
		os.Getenv("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"),
		os.Getenv("AWS_CONTAINER_CREDENTIALS_FULL_URI"),
	)
	metadataEnabled := strings.EqualFold(os.Getenv("AWS_EC2_METADATA_DISABLED"), "false")
	if role != "" || metadataEnabled {
		chain = append(chain, &credentials.IAM{})
	}
	return chain
}

// setting returns a value of the chosen profile in the AWS configuration file, or "".
func setting(name string) string {
	home, _ := os.UserHomeDir()
	path := cmp.Or(os.Getenv("AWS_CONFIG_FILE"), filepath.Join(home, ".aws", "config"))
	config, err := ini.LoadSources(ini.LoadOptions{AllowNestedValues: true}, path)
	if err != nil {
		return ""
	}
	section := cmp.Or(os.Getenv("AWS_PROFILE"), "default")
	if section != "default" {
		section = "profile " + section
	}
	return config.Section(section).Key(name).String()
}
