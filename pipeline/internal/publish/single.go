package publish

import (
	"context"
	"slices"
)

// A single is one file that the user has named. It has no report, and one rename publishes it.
type single struct{ *hold }

func (s *single) Survey(ctx context.Context) (*Earlier, error) {
	names, err := s.list(ctx, "")
	if err != nil {
		return nil, err
	}
	return &Earlier{Exists: slices.Contains(names, s.File)}, nil
}

func (s *single) Publish(ctx context.Context, delivery Delivery) error {
	if s.DryRun {
		return nil
	}
	if err := s.confirm(ctx); err != nil {
		return err
	}
	return s.moveIn(context.WithoutCancel(ctx), delivery.Staged)
}
