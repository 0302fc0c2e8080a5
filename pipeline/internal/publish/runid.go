package publish

import (
	"fmt"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

// A runID says which files of a destination a run writes. It is "run", "shard-1-of-4" or, for a single file, "file-"
// and the key of its name. While the run lasts, it keeps there
//
//	.chainage-<id>.lock      the lock
//	.chainage-<id>.staging/  finished files that wait to be published
//	.chainage-<id>.journal   while files are being swapped: which of them are chainage's
type runID string

const (
	wholeRun runID = "run"
)

const (
	filePrefix = "file-"

	workPrefix    = ".chainage-"
	lockSuffix    = ".lock"
	stagingSuffix = ".staging"
	journalSuffix = ".journal"
)

func idOf(o Options) runID {
	if o.File != "" {
		return runID(filePrefix + naming.KeyOf(o.File).String())
	}
	if o.Shard.Count > 0 {
		return shardID(o.Shard)
	}
	return wholeRun
}

func shardID(shard naming.Shard) runID {
	return runID(fmt.Sprintf("shard-%d-of-%d", shard.Index, shard.Count))
}

func (id runID) isFile() bool { return strings.HasPrefix(string(id), filePrefix) }

// work returns the name of one of the run's own files.
func (id runID) work(suffix string) string { return workPrefix + string(id) + suffix }

func (id runID) report() string {
	if id == wholeRun {
		return "report.json"
	}
	return "report-" + string(id) + ".json"
}

// overlaps reports whether two runs write some of the same files. Only the shards of one split, and single files, keep
// out of each other's way.
func (id runID) overlaps(other runID) bool {
	if id == other {
		return true
	}
	if id.isFile() || other.isFile() {
		return false
	}
	_, count, isShard := strings.Cut(string(other), "-of-")
	sameSplit := isShard && strings.HasSuffix(string(id), "-of-"+count)
	return !sameSplit
}

// isRivalWork reports whether name is the work file, of the kind that suffix gives, of a run that overlaps this one.
func (id runID) isRivalWork(name, suffix string) bool {
	other, isWork := strings.CutPrefix(name, workPrefix)
	other, isKind := strings.CutSuffix(other, suffix)
	return isWork && isKind && id.overlaps(runID(other))
}

// isSiblingStaging reports whether name is the staging area of another shard of the same split.
func (id runID) isSiblingStaging(name string) bool {
	isOfShard := strings.HasPrefix(name, workPrefix+"shard-") && strings.HasSuffix(name, stagingSuffix+"/")
	return isOfShard && !id.isRivalWork(name, stagingSuffix+"/")
}

// isRivalReport reports whether name is the report of a run that overlaps this one.
func (id runID) isRivalReport(name string) bool {
	if name == wholeRun.report() {
		return true
	}
	var shard naming.Shard
	_, err := fmt.Sscanf(name, "report-shard-%d-of-%d.json", &shard.Index, &shard.Count)
	other := shardID(shard)
	return err == nil && name == other.report() && id.overlaps(other)
}
