// Package s3 connects to the object store behind an s3:// address, for inputs and outputs alike.
//
// It is set up by the standard AWS variables and files, as the AWS SDK reads them; docs/s3.md has the details.
package s3

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"

	"github.com/chainage/chainage/pipeline/internal/s3wire"
)

const (
	scheme          = "s3://"
	defaultEndpoint = "https://s3.amazonaws.com"
	defaultTimeout  = time.Minute
)

// Location is a key or a prefix in a bucket, with a client for it. The client retries failed requests.
type Location struct {
	Client      *minio.Client
	Bucket, Key string
}

// IsURL reports whether a location is an s3:// address rather than a path.
func IsURL(location string) bool { return strings.HasPrefix(location, scheme) }

// Open parses s3://bucket/key and makes a client. It sends no request.
func Open(address string) (*Location, error) { return OpenWithTimeout(address, 0) }

// OpenWithTimeout is like [Open], and says how long a request may make no progress before it is tried again. 0 means a
// minute, and less than that for ever.
func OpenWithTimeout(address string, timeout time.Duration) (*Location, error) {
	bucket, key, _ := strings.Cut(strings.TrimPrefix(address, scheme), "/")
	if !IsURL(address) || bucket == "" {
		return nil, fmt.Errorf("%q names no bucket; write s3://bucket/prefix", address)
	}
	client, err := newClient(max(cmp.Or(timeout, defaultTimeout), 0))
	if err != nil {
		return nil, err
	}
	return &Location{Client: client, Bucket: bucket, Key: key}, nil
}

func newClient(timeout time.Duration) (*minio.Client, error) {
	s, err := loadSettings(timeout)
	if err != nil {
		return nil, err
	}
	endpoint := cmp.Or(s.endpoint, defaultEndpoint)
	server, err := url.Parse(endpoint)
	if err != nil || !isWebAddress(server) {
		return nil, fmt.Errorf("the S3 endpoint %q is no URL; write it as https://host:port", endpoint)
	}
	transport := &s3wire.Transport{Base: s.transport, Credentials: s.credentials, Timeout: timeout}
	transport.IsAWS = s.endpoint == ""
	options := &minio.Options{
		Creds:      forClient(s.credentials),
		Secure:     server.Scheme == "https",
		Region:     s.region,
		Transport:  transport,
		MaxRetries: 1,
	}
	if strings.Trim(server.Path, "/") != "" {
		transport.Path = server
		options.BucketLookup = minio.BucketLookupPath
	}
	client, err := minio.New(server.Host, options)
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint %q cannot be used: %w", endpoint, err)
	}
	return client, nil
}

func isWebAddress(server *url.URL) bool {
	return server.Host != "" && (server.Scheme == "http" || server.Scheme == "https")
}
