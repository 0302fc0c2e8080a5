package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
)

// S3 has no locks that end with a process, so a lock is a lease: an object, made by a conditional write, that its
// holder renews. It is free once it has lapsed, or at once if its holder ran on this machine and is dead.
const (
	leaseRenewal = 30 * time.Second
	leaseTerm    = 5 * time.Minute
)

func (b *bucket) Lock(ctx context.Context, name string) (func(), error) {
	unlockHere, err := lockFile(b.local(name) + ".lock")
	if err != nil {
		return nil, err
	}
	tokenPath := b.local(name) + ".token"
	token, err := b.claim(ctx, name, tokenPath)
	if err != nil {
		unlockHere()
		return nil, err
	}

	b.tokens.Store(name, token)
	ctx = context.WithoutCancel(ctx)
	stopRenewing := b.keepRenewing(ctx, name, token)
	return func() {
		stopRenewing()
		if b.isHeldBy(ctx, name, token) {
			if err := b.Remove(ctx, name); err == nil {
				os.Remove(tokenPath)
			}
		}
		unlockHere()
	}, nil
}

// claim acquires a lease with the token in a local file, which it makes if need be. The token outlives a killed run,
// and so tells the next one here that the lease is its own.
func (b *bucket) claim(ctx context.Context, name, tokenPath string) (token string, err error) {
	stored, _ := os.ReadFile(tokenPath)
	token = string(stored)
	isNew := token == ""
	if isNew {
		token = rand.Text()
		err = os.WriteFile(tokenPath, []byte(token), 0o600)
	}
	if err == nil {
		err = b.acquire(ctx, name, token)
	}
	// With no answer, the lease may have been written all the same.
	isRefused := errors.Is(err, ErrLocked) || errors.As(err, new(minio.ErrorResponse))
	if isRefused && isNew {
		os.Remove(tokenPath)
	}
	return token, err
}

// keepRenewing renews a lease in the background. The function that it returns stops that, and waits for it to end.
func (b *bucket) keepRenewing(ctx context.Context, name, token string) func() {
	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(leaseRenewal):
				if b.Confirm(ctx, name) == nil {
					b.acquire(ctx, name, token) // a failure is made up for by the next renewal
				}
			}
		}
	}()
	return func() {
		stop()
		<-stopped
	}
}

// isHeldBy reports whether a lease can be read and holds this token.
func (b *bucket) isHeldBy(ctx context.Context, name, token string) bool {
	holder, _ := b.Read(ctx, name)
	return string(holder) == token
}

func (b *bucket) Confirm(ctx context.Context, name string) error {
	token, taken := b.tokens.Load(name)
	if !taken {
		return nil
	}
	holder, err := b.Read(ctx, name)
	isGone := errors.Is(err, fs.ErrNotExist)
	isAnothers := err == nil && string(holder) != token
	if isGone || isAnothers {
		return ErrLocked
	}
	return err
}

// acquire writes the lease if it is free or ours, on condition that nobody else has written it meanwhile.
func (b *bucket) acquire(ctx context.Context, name, token string) error {
	options := minio.PutObjectOptions{DisableContentSha256: true}
	holder, info, err := b.readLease(ctx, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		options.SetMatchETagExcept("*")
	case err != nil:
		return explainLock(err)
	default:
		isOurs := holder == token
		hasLapsed := ageOf(info) >= leaseTerm
		if !isOurs && !hasLapsed {
			return ErrLocked
		}
		options.SetMatchETag(info.ETag)
	}
	_, err = b.client.PutObject(ctx, b.name, b.prefix+name, strings.NewReader(token), int64(len(token)), options)
	status := minio.ToErrorResponse(err).StatusCode
	writtenMeanwhile := status == http.StatusPreconditionFailed || status == http.StatusConflict
	if !writtenMeanwhile {
		return explainLock(err)
	}
	holder, _, err = b.readLease(ctx, name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return explainLock(err)
	}
	if holder == token { // a retry has met our own first try
		return nil
	}
	return ErrLocked
}

// readLease takes the holder and the age from one answer. A refusal of it, unlike that of a HEAD, also says why.
func (b *bucket) readLease(ctx context.Context, name string) (holder string, info minio.ObjectInfo, err error) {
	core := minio.Core{Client: b.client}
	body, info, _, err := core.GetObject(ctx, b.name, b.prefix+name, minio.GetObjectOptions{})
	if err != nil {
		return "", info, translate(err)
	}
	defer body.Close()
	token, err := io.ReadAll(body)
	return string(token), info, err
}

// ageOf goes by the server's clock, which also gave the object its time. This machine's may be fast.
func ageOf(object minio.ObjectInfo) time.Duration {
	now, err := http.ParseTime(object.Headers.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return now.Sub(object.LastModified)
}

// explainLock says what to do about a store that refuses the lock. It returns nil for nil.
func explainLock(err error) error {
	refusal := minio.ToErrorResponse(err)
	isAboutKeys := refusal.Code == "InvalidAccessKeyId" || refusal.Code == "SignatureDoesNotMatch"
	switch {
	case refusal.StatusCode == http.StatusNotImplemented:
		return fmt.Errorf("the store does not support the conditional write (If-None-Match) that takes the lock: "+
			"501 %w; upgrade the store, or write to a local folder and copy that with `aws s3 sync --delete`", err)
	case isAboutKeys:
		return fmt.Errorf("%w; check the credentials", err)
	case refusal.StatusCode == http.StatusForbidden:
		return fmt.Errorf("the store refuses the lock, which is a conditional write (If-None-Match): 403 %w; "+
			"check the credentials, give them s3:ListBucket on the bucket and s3:GetObject, s3:PutObject and "+
			"s3:DeleteObject on the prefix, and let any policy or proxy pass conditional writes", err)
	}
	return err
}
