package main

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chainage/chainage/pipeline"
)

// The Beam counters.
const (
	namespace      = "chainage"
	filesName      = "files"
	alignmentsName = "alignments"
	failuresName   = "failures" // files that failed, wholly or in part
	lossesName     = "losses"
)

// count takes the figures from the published report, in which a source that was converted twice stands once.
func count(ctx context.Context, report *pipeline.Report) {
	s := report.Summary
	values := map[string]int{
		filesName: s.Files, alignmentsName: s.Alignments, failuresName: s.Failed + s.Partial,
		lossesName: len(report.Losses),
	}
	for name, value := range values {
		beam.NewCounter(namespace, name).Inc(ctx, int64(value))
	}
}

func countsOf(result beam.PipelineResult) map[string]int {
	counts := map[string]int{}
	if result == nil {
		return counts
	}
	for _, counter := range result.Metrics().AllMetrics().Counters() {
		if counter.Namespace() == namespace {
			counts[counter.Name()] += int(counter.Result())
		}
	}
	return counts
}
