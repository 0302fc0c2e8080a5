package main

import (
	"crypto/sha1"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"
)

const (
	role    = "arn:aws:iam::123456789012:role/nightly"
	farOff  = "2999-01-01T00:00:00Z"
	signOn  = "https://sign-on.invalid/start"
	withSSO = "sso_start_url = " + signOn + "\nsso_region = eu-central-1\nsso_account_id = 1\nsso_role_name = r\n"
)

// withProfile returns a bucket that wants a key, and chooses the profile "chosen", which has these settings.
func withProfile(t *testing.T, key, settings string) *bucket {
	b := bucketWithRoad(t)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.key = key
	home, _ := os.Getwd()
	t.Setenv("HOME", home) // where SSO keeps its tokens
	t.Setenv("USERPROFILE", home)
	t.Setenv("AWS_ENDPOINT_URL_S3", b.url)
	t.Setenv("AWS_PROFILE", "chosen")
	put(t, "config", "[profile chosen]\nregion = eu-central-1\n"+settings)
	return b
}

func TestS3CredentialsThatCannotBeHadAreNamed(t *testing.T) {
	for name, c := range map[string]struct{ profile, variables, want string }{
		"a mistyped profile":         {"", "AWS_PROFILE=nighty", `"nighty" does not exist`},
		"a mistyped default profile": {"", "AWS_PROFILE= AWS_DEFAULT_PROFILE=nighty", `"nighty" does not exist`},
		"a key alone":                {"", "AWS_ACCESS_KEY_ID=k", "AWS_SECRET_ACCESS_KEY"},
		"a secret beside a profile":  {"", "AWS_PROFILE=nightly AWS_SECRET_ACCESS_KEY=s", "AWS_ACCESS_KEY_ID"},
		"half a pair in a profile":   {"aws_access_key_id = k", "", "chosen"},
		"a role with no token":       {"", "AWS_ROLE_ARN=" + role, "AWS_WEB_IDENTITY_TOKEN_FILE"},
		"a token that is missing":    {"", "AWS_WEB_IDENTITY_TOKEN_FILE=absent AWS_ROLE_ARN=" + role, role},
		"a role with no source":      {"role_arn = " + role, "", role},
		"a mistyped source":          {"role_arn = " + role + "\nsource_profile = nighty", "", "nighty"},
		"a role from EC2": {
			"role_arn = " + role + "\ncredential_source = Ec2InstanceMetadata", "", "AWS_EC2_METADATA_DISABLED=false",
		},
		"SSO with no session":    {withSSO, "", "aws sso login --profile chosen"},
		"a process that fails":   {"credential_process = exit 1", "", `the profile "chosen"`},
		"a process with no JSON": {"credential_process = echo hush-hush", "", "credential_process"},
	} {
		t.Run(name, func(t *testing.T) {
			b := withProfile(t, "", c.profile+"\n")
			for _, variable := range strings.Fields(c.variables) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			message := says(t, 1, s3Night(), c.want)
			says(t, 1, []string{"convert", "in", "-o", "s3://lake/out"}, c.want)
			if b.count("") > 0 || strings.Contains(message, "hush-hush") {
				t.Errorf("it asks for %q, and says %s", b.requests, message)
			}
		})
	}
}

func TestS3AssumesARole(t *testing.T) {
	b := withProfile(t, "role-key", "role_arn = "+role+"\nsource_profile = nightly\n")
	t.Setenv("AWS_ENDPOINT_URL_STS", serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("RoleArn") != role || !strings.Contains(r.Header.Get("Authorization"), "=test-key/") {
			t.Errorf("the token service is asked for %v", r.Form)
		}
		io.WriteString(w, `<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>role-key</AccessKeyId>
			<SecretAccessKey>s</SecretAccessKey><SessionToken>token</SessionToken><Expiration>`+farOff+`</Expiration>
			</Credentials></AssumeRoleResult></AssumeRoleResponse>`)
	}))
	lacksToken := func(r *http.Request) bool { return r.Header.Get("X-Amz-Security-Token") != "token" }
	b.spoilFirst(always, lacksToken, s3Refusal(400, "InvalidToken"))
	chainage(t, s3Night()...)
	b.equalsLocal()

	t.Setenv("AWS_ENDPOINT_URL_STS", serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusForbidden)
		io.WriteString(w, "<ErrorResponse><Error><Code>AccessDenied</Code></Error></ErrorResponse>")
	}))
	says(t, 1, s3Night(), `the profile "chosen"`, role, "AccessDenied")
}

func TestS3SignsInBySSO(t *testing.T) {
	b := withProfile(t, "sso-key", withSSO)
	session := fmt.Sprintf(".aws/sso/cache/%x.json", sha1.Sum([]byte(signOn)))
	put(t, session, `{"accessToken": "token", "expiresAt": "`+farOff+`"}`)
	t.Setenv("AWS_ENDPOINT_URL_SSO", serve(t, func(w http.ResponseWriter, _ *http.Request) {
		io.WriteString(w, `{"roleCredentials":
			{"accessKeyId": "sso-key", "secretAccessKey": "s", "sessionToken": "t", "expiration": 32000000000000}}`)
	}))
	chainage(t, s3Night()...)
	b.equalsLocal()
}

func TestS3RunsACredentialProcess(t *testing.T) {
	b := withProfile(t, "process-key", "credential_process = cat keys.json\n")
	put(t, "keys.json", `{"Version": 1, "AccessKeyId": "process-key", "SecretAccessKey": "s"}`)
	chainage(t, s3Night()...)
	b.equalsLocal()
}

func TestS3IsAnonymousWithNoCredentials(t *testing.T) {
	b := withProfile(t, "", "")
	t.Setenv("AWS_PROFILE", "")
	os.Remove("config")
	os.Remove("credentials")
	chainage(t, s3Night()...)
	b.equalsLocal()

	b.reset(func(w http.ResponseWriter, _ *http.Request) bool {
		refuse(w, 403, "AccessDenied", "")
		return true
	})
	says(t, 1, s3Night(), "anonymous")
}

func TestS3AsksEC2OnlyIfThatIsTurnedOn(t *testing.T) {
	for value, key := range map[string]string{"": "", "true": "", "false": "ec2-key"} {
		t.Run("disabled="+value, func(t *testing.T) {
			withProfile(t, key, "defaults_mode = auto\n")
			var wasAsked atomic.Bool
			t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", serve(t, func(w http.ResponseWriter, r *http.Request) {
				wasAsked.Store(true)
				w.Header().Set("X-Aws-Ec2-Metadata-Token-Ttl-Seconds", "600")
				answer := "nightly" // as the token, and as the role's name
				if strings.HasSuffix(r.URL.Path, "/nightly") {
					answer = `{"Code": "Success", "AccessKeyId": "ec2-key", "SecretAccessKey": "s", "Token": "t",
						"Expiration": "` + farOff + `"}`
				}
				io.WriteString(w, answer)
			}))
			t.Setenv("AWS_EC2_METADATA_DISABLED", value)
			chainage(t, s3Night()...)
			if wasAsked.Load() != (value == "false") {
				t.Errorf("the metadata service was asked: %t", wasAsked.Load())
			}
		})
	}
}
