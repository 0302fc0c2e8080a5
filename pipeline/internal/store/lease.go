package store

import (
	"context"
	"crypto/rand"
	"errors"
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
	// The token outlives a killed run, and so tells the next one here that the lease is its own.
	tokenPath := b.local(name) + ".token"
	stored, _ := os.ReadFile(tokenPath)
	token := string(stored)
	if token == "" {
		token = rand.Text()
		err = os.WriteFile(tokenPath, []byte(token), 0o600)
	}
	if err == nil {
		err = b.acquire(ctx, name, token)
	}
	if err != nil {
		if len(stored) == 0 {
			os.Remove(tokenPath)
		}
		unlockHere()
		return nil, err
	}

	b.tokens.Store(name, token)
	ctx = context.WithoutCancel(ctx)
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-stop:
				return
			case <-time.After(leaseRenewal):
				if b.Confirm(ctx, name) == nil {
					b.acquire(ctx, name, token) // a failure is made up for by the next renewal
				}
			}
		}
	}()
	return func() {
		close(stop)
		<-stopped
		if holder, _ := b.Read(ctx, name); string(holder) == token && b.Remove(ctx, name) == nil {
			os.Remove(tokenPath)
		}
		unlockHere()
	}, nil
}

func (b *bucket) Confirm(ctx context.Context, name string) error {
	token, taken := b.tokens.Load(name)
	if !taken {
		return nil
	}
	holder, err := b.Read(ctx, name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && string(holder) != token {
		return ErrLocked
	}
	return err
}

// acquire writes the lease if it is free or ours, on condition that nobody else has written it meanwhile.
func (b *bucket) acquire(ctx context.Context, name, token string) error {
	options := minio.PutObjectOptions{DisableContentSha256: true}
	switch info, err := b.stat(ctx, name); {
	case errors.Is(err, fs.ErrNotExist):
		options.SetMatchETagExcept("*")
	case err != nil:
		return err
	default:
		if holder, _ := b.Read(ctx, name); string(holder) != token && time.Since(info.LastModified) < leaseTerm {
			return ErrLocked
		}
		options.SetMatchETag(info.ETag)
	}
	_, err := b.client.PutObject(ctx, b.name, b.prefix+name, strings.NewReader(token), int64(len(token)), options)
	if status := minio.ToErrorResponse(err).StatusCode; status == http.StatusPreconditionFailed || status == http.StatusConflict {
		if holder, _ := b.Read(ctx, name); string(holder) != token { // else a retry has met our own first try
			return ErrLocked
		}
		return nil
	}
	return err
}
