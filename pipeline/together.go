package pipeline

import (
	"cmp"
	"context"

	"github.com/chainage/chainage/pipeline/internal/codec"
	"github.com/chainage/chainage/pipeline/internal/order"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// backlog bounds the bytes of finished results that wait in memory for their turn.
const backlog = 16 << 20

// stageTogether writes all sources to one set of files.
func (n *night) stageTogether(ctx context.Context) (*staging, error) {
	rename := func(name string) string { return cmp.Or(n.out.onlyFile, name) }
	files, err := n.job.openSinks(n.out, Target{CRS: n.job.Transform.CRS()}, rename)
	if err != nil {
		return nil, err
	}
	defer files.discard()
	files.draft.SyncMeanwhile()
	staged, err := n.writeInOrder(ctx, files)
	if err != nil {
		return nil, err
	}
	staged.outputs, err = files.stage(ctx, n.out, func(string) publish.Output { return publish.Output{} })
	return staged, err
}

// writeInOrder converts and encodes the sources in parallel, and writes them in input order.
func (n *night) writeInOrder(ctx context.Context, files *sinks) (*staging, error) {
	items := n.items()
	staged := newStaging()
	pieceOf := func(it item, result *Result) order.Piece {
		prepare := func() (func() error, error) {
			report, write, err := files.encode(it.Source, result)
			if report.Status != result.Report.Status { // a writer has failed on it
				n.markPassing()
			}
			return func() error {
				n.finishItem(staged, it, Part{File: report})
				return write()
			}, err
		}
		return order.Piece{Size: codec.Size(result.Tables), Prepare: prepare, Marshal: result.marshal}
	}
	queue := order.Queue{Count: len(items), Backlog: backlog, Parking: n.out.scratch}
	queue.Work = func(ctx context.Context, i int) (order.Piece, error) {
		result, err := n.resultOf(ctx, items[i])
		if err != nil {
			return order.Piece{}, err
		}
		return pieceOf(items[i], result), nil
	}
	queue.Restore = func(i int, data []byte) (order.Piece, error) {
		result, err := n.converter.unmarshal(data)
		if err != nil {
			return order.Piece{}, err
		}
		return pieceOf(items[i], result), nil
	}
	return staged, queue.Run(ctx, n.job.workers())
}
