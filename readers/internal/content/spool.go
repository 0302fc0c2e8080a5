package content

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/chainage/chainage/pipeline"
)

// spoolMemory is the most that a spool keeps in memory before it moves to a temporary file.
const spoolMemory = 4 << 20

// A spool collects a stream so that it can be read at any offset.
type spool struct {
	ctx    context.Context
	memory []byte
	file   *os.File
	size   int64
}

func (s *spool) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	s.size += int64(len(p))
	if s.size <= spoolMemory {
		s.memory = append(s.memory, p...)
		return len(p), nil
	}
	if err := s.toFile(p); err != nil {
		return 0, fmt.Errorf("%w (%v); set TMPDIR to a folder that can hold it unpacked", pipeline.ErrNoRoom, err)
	}
	return len(p), nil
}

func (s *spool) toFile(p []byte) (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "chainage-spool-")
		if err != nil {
			return err
		}
		os.Remove(s.file.Name()) // where an open file can lose its name, even a killed run leaves nothing
		p = append(s.memory, p...)
		s.memory = nil
	}
	_, err = s.file.Write(p)
	return err
}

func (s *spool) content() *io.SectionReader {
	if s.file != nil {
		return io.NewSectionReader(s.file, 0, s.size)
	}
	return io.NewSectionReader(bytes.NewReader(s.memory), 0, s.size)
}

func (s *spool) Close() error {
	if s.file == nil {
		return nil
	}
	defer os.Remove(s.file.Name())
	return s.file.Close()
}
