package store

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/minio/minio-go/v7"
	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/s3"
)

// bucket is a Store under an S3 prefix.
type bucket struct {
	client       *minio.Client
	name, prefix string
	tokens       sync.Map // of the leases taken here, by name
}

const (
	digestHeader = "Sha256"
	// partSize is the size from which, and in pieces of which, a file is uploaded in parts. A file of more than
	// maxParts of them gets larger ones.
	partSize = 16 << 20
	maxParts = 10_000
	// largestCopy is the most that S3 copies in one request.
	largestCopy = 5 << 30
)

func newBucket(at *s3.Location) *bucket {
	b := &bucket{client: at.Client, name: at.Bucket, prefix: at.Key}
	if b.prefix != "" && !strings.HasSuffix(b.prefix, "/") {
		b.prefix += "/"
	}
	return b
}

func translate(err error) error {
	response := minio.ToErrorResponse(err)
	if response.StatusCode == http.StatusNotFound && response.Code != minio.NoSuchBucket {
		return fs.ErrNotExist
	}
	return err
}

func (b *bucket) list(ctx context.Context, folder string, deep bool) (names []string, err error) {
	options := minio.ListObjectsOptions{Prefix: b.prefix + folder, Recursive: deep}
	for object := range b.client.ListObjectsIter(ctx, b.name, options) {
		if object.Err != nil {
			return nil, object.Err
		}
		name := strings.TrimPrefix(object.Key, options.Prefix)
		if name != "" {
			names = append(names, name)
		}
	}
	return names, ctx.Err()
}

func (b *bucket) List(ctx context.Context, folder string) ([]string, error) {
	return b.list(ctx, folder, false)
}

func (b *bucket) Read(ctx context.Context, name string) ([]byte, error) {
	object, err := b.client.GetObject(ctx, b.name, b.prefix+name, minio.GetObjectOptions{})
	if err != nil {
		return nil, translate(err)
	}
	defer object.Close()
	data, err := io.ReadAll(object)
	return data, translate(err)
}

func (b *bucket) stat(ctx context.Context, name string) (minio.ObjectInfo, error) {
	info, err := b.client.StatObject(ctx, b.name, b.prefix+name, minio.StatObjectOptions{})
	return info, translate(err)
}

// Digest returns the hash that Put recorded with the object, unless it is thorough. One that was replaced by other
// means has none.
func (b *bucket) Digest(ctx context.Context, name string, thorough bool) (string, int64, error) {
	if !thorough {
		info, err := b.stat(ctx, name)
		return info.UserMetadata[digestHeader], info.Size, err
	}
	object, err := b.client.GetObject(ctx, b.name, b.prefix+name, minio.GetObjectOptions{})
	if err != nil {
		return "", 0, translate(err)
	}
	sum, size, err := digestOf(object)
	return sum, size, translate(err)
}

// Stamps lists each folder once, which takes a request for a thousand files.
func (b *bucket) Stamps(ctx context.Context, names []string) ([]string, error) {
	listed := map[string]bool{}
	byKey := map[string]string{}
	stamps := make([]string, len(names))
	for i, name := range names {
		folder, _ := path.Split(b.prefix + name)
		if !listed[folder] {
			listed[folder] = true
			for object := range b.client.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: folder}) {
				if object.Err != nil {
					return nil, object.Err
				}
				byKey[object.Key] = fmt.Sprint(object.Size, object.LastModified.UnixNano(), " ", object.ETag)
			}
		}
		stamps[i] = byKey[b.prefix+name]
	}
	return stamps, ctx.Err()
}

// Probe asks to replace an object that does not exist. S3 checks the right to write before it checks that condition.
func (b *bucket) Probe(ctx context.Context, folder string) error {
	if folder != "" { // a right is seldom given for the top of an output alone
		return nil
	}
	name := ".chainage-probe-" + rand.Text()
	options := minio.PutObjectOptions{DisableContentSha256: true}
	options.SetMatchETag("0")
	_, err := b.client.PutObject(ctx, b.name, b.prefix+name, strings.NewReader("\n"), 1, options)
	if err == nil { // the server ignores conditions
		return b.removeObject(ctx, name)
	}
	isUnmet := minio.ToErrorResponse(err).StatusCode == http.StatusPreconditionFailed
	if isUnmet || errors.Is(translate(err), fs.ErrNotExist) {
		return nil
	}
	return explainLock(err)
}

// local returns the path on this machine that goes with a name in the store.
func (b *bucket) local(name string) string {
	const hashBytes = 8
	key := b.prefix + strings.TrimSuffix(name, "/")
	address := fmt.Append(nil, b.client.EndpointURL(), "/", b.name, "/", key)
	sum := sha256.Sum256(address)
	base := fmt.Sprintf("chainage-%d-%x", os.Getuid(), sum[:hashBytes])
	return filepath.Join(os.TempDir(), base)
}

func (b *bucket) Scratch(name string) (string, error) {
	local := b.local(name)
	return local, os.MkdirAll(local, 0o700)
}

func (b *bucket) Put(ctx context.Context, name, local, sha256 string) error {
	info, err := os.Stat(local)
	if err != nil {
		return err
	}
	_, err = b.client.FPutObject(ctx, b.name, b.prefix+name, local, minio.PutObjectOptions{
		UserMetadata: map[string]string{digestHeader: sha256},
		ContentType:  "application/octet-stream",
		PartSize:     uint64(max(partSize, info.Size()/maxParts+1)),
		// Signing each chunk is not understood by every server that speaks S3; Content-MD5 guards the bytes instead.
		DisableContentSha256: true,
		SendContentMd5:       true,
	})
	if minio.ToErrorResponse(err).Code == minio.NoSuchUpload { // a retry may have met an upload that was complete
		stored, _, _ := b.Digest(ctx, name, false)
		if stored == sha256 {
			return nil
		}
	}
	return err
}

func (b *bucket) Move(ctx context.Context, from, to string) error {
	info, err := b.stat(ctx, from)
	if err != nil {
		return err
	}
	source := minio.CopySrcOptions{Bucket: b.name, Object: b.prefix + from}
	target := minio.CopyDestOptions{Bucket: b.name, Object: b.prefix + to}
	if info.Size > largestCopy {
		_, err = b.client.ComposeObject(ctx, target, source)
	} else {
		_, err = b.client.CopyObject(ctx, target, source)
	}
	if err != nil {
		return err
	}
	return b.Remove(ctx, from)
}

func (b *bucket) Remove(ctx context.Context, name string) error {
	if !strings.HasSuffix(name, "/") {
		return b.removeObject(ctx, name)
	}
	os.RemoveAll(b.local(name))
	names, err := b.list(ctx, name, true)
	if err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(16)
	for _, inside := range names {
		group.Go(func() error { return b.removeObject(ctx, name+inside) })
	}
	return group.Wait()
}

func (b *bucket) removeObject(ctx context.Context, name string) error {
	return b.client.RemoveObject(ctx, b.name, b.prefix+name, minio.RemoveObjectOptions{})
}

func (b *bucket) Flush([]string) error { return nil }

func (b *bucket) Sync([]string) {}
