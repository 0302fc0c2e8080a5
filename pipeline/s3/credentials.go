package s3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/ec2rolecreds"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// credentialsOf returns the credentials that were asked for, or nil if none were. They are fetched when first needed.
func credentialsOf(
	loaded aws.Config, environment config.EnvConfig, profile config.SharedConfig,
) (aws.CredentialsProvider, error) {
	hasKey := cmp.Or(os.Getenv("AWS_ACCESS_KEY_ID"), os.Getenv("AWS_ACCESS_KEY")) != ""
	hasSecret := cmp.Or(os.Getenv("AWS_SECRET_ACCESS_KEY"), os.Getenv("AWS_SECRET_KEY")) != ""
	isLastResort := aws.IsCredentialsProvider(loaded.Credentials, (*ec2rolecreds.Provider)(nil))
	isAnonymous := isLastResort && !mayAskEC2() && profile.CredentialSource == ""
	switch {
	case hasKey != hasSecret:
		return nil, errors.New("only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set; set both, or neither")
	case isAnonymous && environment.RoleARN != "":
		return nil, fmt.Errorf("AWS_ROLE_ARN names the role %s, but AWS_WEB_IDENTITY_TOKEN_FILE is not set; "+
			"set it, or name the role in a profile", environment.RoleARN)
	case isAnonymous:
		return nil, nil
	}
	origin, remedy := originOf(environment, profile, isLastResort)
	return aws.CredentialsProviderFunc(func(ctx context.Context) (aws.Credentials, error) {
		fetched, err := loaded.Credentials.Retrieve(ctx)
		if err != nil && strings.Contains(err.Error(), "parse failed of process output") { // which the SDK quotes
			err = errors.New("what its credential_process prints is not the JSON that AWS specifies")
		}
		if err != nil {
			return fetched, fmt.Errorf("the AWS credentials of %s cannot be had: %w; %s", origin, err, remedy)
		}
		return fetched, nil
	}), nil
}

// originOf names where credentials come from, and what to do if they do not.
func originOf(environment config.EnvConfig, profile config.SharedConfig, isEC2 bool) (origin, remedy string) {
	const checkIt = "check them with `aws sts get-caller-identity`"
	ofProfile := fmt.Sprintf("the profile %q", profile.Profile)
	container := cmp.Or(environment.ContainerCredentialsEndpoint, environment.ContainerCredentialsRelativePath)
	switch {
	case environment.WebIdentityTokenFilePath != "":
		return "the role " + environment.RoleARN + " and AWS_WEB_IDENTITY_TOKEN_FILE", checkIt
	case profile.CredentialSource == "Ec2InstanceMetadata" && !mayAskEC2():
		return ofProfile, "set AWS_EC2_METADATA_DISABLED=false to let the instance be asked"
	case profile.RoleARN != "":
		return ofProfile + " with the role " + profile.RoleARN, checkIt
	case profile.SSOSessionName != "" || profile.SSOStartURL != "":
		return ofProfile + ", which signs in by SSO,", "run `aws sso login --profile " + profile.Profile + "`"
	case isEC2:
		return "the EC2 instance", "give it a role, or unset AWS_EC2_METADATA_DISABLED"
	case profile.CredentialProcess == "" && container != "":
		return "the container", checkIt
	}
	return ofProfile, checkIt
}

// forClient hands the SDK's credentials to the S3 client.
func forClient(provider aws.CredentialsProvider) *credentials.Credentials {
	if provider == nil {
		return credentials.NewStatic("", "", "", credentials.SignatureAnonymous)
	}
	return credentials.New(clientProvider{provider})
}

type clientProvider struct{ sdk aws.CredentialsProvider }

// IsExpired leaves it to the SDK to keep credentials for as long as they last.
func (clientProvider) IsExpired() bool { return true }

func (p clientProvider) Retrieve() (credentials.Value, error) {
	fetched, err := p.sdk.Retrieve(context.Background())
	return credentials.Value{
		AccessKeyID:     fetched.AccessKeyID,
		SecretAccessKey: fetched.SecretAccessKey,
		SessionToken:    fetched.SessionToken,
		SignerType:      credentials.SignatureV4,
	}, err
}

func (p clientProvider) RetrieveWithCredContext(*credentials.CredContext) (credentials.Value, error) {
	return p.Retrieve()
}
