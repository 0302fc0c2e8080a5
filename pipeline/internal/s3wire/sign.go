package s3wire

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
)

const payloadHeader = "X-Amz-Content-Sha256"

// prepare returns a request as it is to go out now. The client has signed it, but without the endpoint's path, perhaps
// for the wrong region, and perhaps long ago.
func (t *Transport) prepare(original *http.Request) (*http.Request, error) {
	t.mu.Lock()
	region, ahead := t.region, t.ahead
	t.mu.Unlock()
	request := original.Clone(original.Context())
	address := request.URL
	if t.Path != nil {
		address.RawPath = strings.TrimSuffix(t.Path.EscapedPath(), "/") + address.EscapedPath()
		address.Path = strings.TrimSuffix(t.Path.Path, "/") + address.Path
	}
	if t.IsAWS && region != "" {
		address.Host = hostIn(region, address.Host)
		request.Host = address.Host
	}
	signedFor := regionSignedFor(request)
	if t.Credentials == nil || signedFor == "" {
		return request, nil
	}
	credentials, err := t.Credentials.Retrieve(request.Context())
	if err != nil {
		return nil, err
	}
	request.Header.Del("Authorization")
	request.Header.Del("X-Amz-Security-Token")
	signer := v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true })
	payload := request.Header.Get(payloadHeader)
	now := time.Now().Add(ahead)
	region = cmp.Or(region, signedFor)
	return request, signer.SignHTTP(request.Context(), credentials, request, payload, "s3", region, now)
}

// hostIn returns Amazon's host for a region, for a request that names its bucket in the same way.
func hostIn(region, host string) string {
	bucket := host[:max(strings.LastIndex("."+host, ".s3."), 0)]
	domain := ".amazonaws.com"
	if strings.HasPrefix(region, "cn-") {
		domain += ".cn"
	}
	return bucket + "s3." + region + domain
}

// regionSignedFor reads a signature's scope, which is key/date/region/s3/aws4_request.
func regionSignedFor(request *http.Request) string {
	scope, _, isSigned := strings.Cut(request.Header.Get("Authorization"), "/s3/aws4_request")
	if !isSigned {
		return ""
	}
	return scope[strings.LastIndex(scope, "/")+1:]
}

// regionNamedBy returns the region in which a refusal says that the bucket is, or "".
func regionNamedBy(response *http.Response, text []byte) string {
	refused := refusalIn(text)
	_, expected, _ := strings.Cut(refused.Message, "expecting ")
	region := cmp.Or(response.Header.Get("X-Amz-Bucket-Region"), refused.Region, strings.Trim(expected, `'".`))
	if strings.Trim(region, "abcdefghijklmnopqrstuvwxyz0123456789-_ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return ""
	}
	return region
}

// learn takes the server's time and the bucket's region from a response. It reports whether the request was refused for
// want of either.
func (t *Transport) learn(sent *http.Request, response *http.Response, text []byte) (isWorthRepeating bool) {
	const tolerated = 4 * time.Minute // servers refuse a signature that is 5 or 15 minutes off
	status := response.StatusCode
	isRefused := status >= http.StatusMultipleChoices && status <= http.StatusForbidden
	region := regionNamedBy(response, text)
	if sent.Method == http.MethodHead && status == http.StatusBadRequest && region == "" {
		region = t.askForRegion(sent)
	}

	t.mu.Lock()
	defer t.mu.Unlock()
	serverTime, err := http.ParseTime(response.Header.Get("Date"))
	signedAt, unsigned := time.Parse("20060102T150405Z", sent.Header.Get("X-Amz-Date"))
	if err == nil && unsigned == nil && isRefused && serverTime.Sub(signedAt).Abs() > tolerated {
		t.ahead = time.Until(serverTime)
		isWorthRepeating = true
	}
	isElsewhere := region != regionSignedFor(sent) && (t.Credentials != nil || region != t.region)
	if isRefused && region != "" && isElsewhere {
		t.region = region
		isWorthRepeating = true
	}
	return isWorthRepeating
}

// askForRegion repeats a HEAD as a GET, whose refusal has a text.
func (t *Transport) askForRegion(head *http.Request) string {
	get := head.Clone(head.Context())
	get.Method = http.MethodGet
	response, text, err := t.exchange(get, nil)
	if err != nil {
		return ""
	}
	response.Body.Close()
	return regionNamedBy(response, text)
}
