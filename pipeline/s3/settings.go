package s3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/smithy-go/logging"
)

// settings are what the AWS variables and files say.
type settings struct {
	region, endpoint string                  // either may be empty
	credentials      aws.CredentialsProvider // nil if none were asked for
	transport        *http.Transport         // which trusts any AWS_CA_BUNDLE
}

// mayAskEC2 is false by default, unlike in the SDK, so that a machine outside AWS never waits for a metadata service.
func mayAskEC2() bool { return strings.EqualFold(os.Getenv("AWS_EC2_METADATA_DISABLED"), "false") }

func loadSettings(timeout time.Duration) (*settings, error) {
	const tokenRegion = "us-east-1" // where a role is assumed if no region is set
	ctx := context.Background()
	ec2 := imds.ClientDisabled
	if mayAskEC2() {
		ec2 = imds.ClientEnabled
	}
	loaded, err := config.LoadDefaultConfig(ctx,
		config.WithEC2IMDSClientEnableState(ec2),
		config.WithHTTPClient(awshttp.NewBuildableClient().WithTimeout(timeout)),
		config.WithDefaultsMode(aws.DefaultsModeLegacy), // "auto" asks EC2 for the region, even if that is turned off
		config.WithDefaultRegion(tokenRegion),
		config.WithLogger(logging.Nop{}),
	)
	if missing, ok := errors.AsType[config.SharedConfigProfileNotExistError](err); ok {
		return nil, missingProfile(missing.Profile)
	}
	if err != nil {
		return nil, fmt.Errorf("the AWS settings cannot be used: %w; correct the AWS variables or the profile", err)
	}

	var environment config.EnvConfig
	var profile config.SharedConfig
	for _, source := range loaded.ConfigSources {
		switch source := source.(type) {
		case config.EnvConfig:
			environment = source
		case config.SharedConfig:
			profile = source
		}
	}
	if environment.SharedConfigProfile != "" && profile.Profile == "" { // the SDK lets AWS_DEFAULT_PROFILE pass
		return nil, missingProfile(environment.SharedConfigProfile)
	}
	s := &settings{region: cmp.Or(environment.Region, profile.Region), endpoint: endpointOf(ctx, environment, profile)}
	s.transport = loaded.HTTPClient.(*awshttp.BuildableClient).GetTransport()
	s.transport.DisableCompression = true // an object is read as it is stored
	s.transport.MaxIdleConnsPerHost = 32
	// A stalled connection must not be used again, and HTTP/2 would share it.
	s.transport.Protocols = new(http.Protocols)
	s.transport.Protocols.SetHTTP1(true)
	s.transport.TLSClientConfig.NextProtos = nil // the SDK's would still offer it
	s.credentials, err = credentialsOf(loaded, environment, profile)
	return s, err
}

func missingProfile(name string) error {
	const remedy = "correct AWS_PROFILE, or the files in AWS_CONFIG_FILE and AWS_SHARED_CREDENTIALS_FILE or ~/.aws"
	return fmt.Errorf("the AWS profile %q does not exist; %s", name, remedy)
}

// endpointOf follows the SDK's order, which it applies only in its own S3 client.
func endpointOf(ctx context.Context, environment config.EnvConfig, profile config.SharedConfig) string {
	if aws.ToBool(cmp.Or(environment.IgnoreConfiguredEndpoints, profile.IgnoreConfiguredEndpoints)) {
		return ""
	}
	ofVariable, _, _ := environment.GetServiceBaseEndpoint(ctx, "S3")
	ofServices, _, _ := profile.GetServiceBaseEndpoint(ctx, "S3")
	return cmp.Or(ofVariable, environment.BaseEndpoint, ofServices, profile.BaseEndpoint)
}
