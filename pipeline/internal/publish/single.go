package publish

import (
	"context"
	"fmt"
	"slices"
)

// A single is one file that the user has named. It has no report, and one rename publishes it.
type single struct{ *hold }

func (s *single) Survey(ctx context.Context) (*Earlier, error) {
	names, err := s.list(ctx, "")
	if err != nil {
		return nil, err
	}
	if slices.Contains(names, s.File+"/") {
		return nil, fmt.Errorf("%s is a folder; choose another output", Describe(s.Location, s.File))
	}
	return &Earlier{Exists: slices.Contains(names, s.File)}, nil
}

func (s *single) Publish(ctx context.Context, delivery Delivery) error {
	if s.DryRun {
		return nil
	}
	if err := s.Flush(); err != nil {
		return err
	}
	if err := s.confirm(ctx); err != nil {
		return err
	}
	return s.moveIn(context.WithoutCancel(ctx), delivery.Staged)
}
