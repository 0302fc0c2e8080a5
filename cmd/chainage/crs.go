package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/cmd/internal/whereabouts"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/transforms"
)

type crsRequest struct {
	settings.Settings
	mapFile, search string
}

func crsCommand() *cli.Command {
	r := &crsRequest{}
	own := []cli.Flag{
		r.RegionFlag(),
		r.BaseFlag(),
		r.JSONFlag("print JSON instead of a table"),
		&cli.StringFlag{
			Category: "Output", Name: "map", Destination: &r.mapFile,
			Usage: "write a `FILE` for --crs-map, with a line for each file that has one clear answer",
		},
		&cli.StringFlag{
			Category: "Input", Name: "search", Destination: &r.search,
			Usage: "read no file, and list the systems with the words of `TEXT` in their title or area",
		},
	}
	return &cli.Command{
		Name:      "crs",
		Usage:     "say where files are, or where they could be",
		UsageText: "chainage crs INPUT... [--region R] [options]\nchainage crs --search TEXT",
		Description: `Tries every grid of EPSG on the files that are not on the map, and ranks the places that result.

Examples:
  chainage crs projects --region Germany --map crs.txt
  chainage convert projects -o out --region Germany --crs-map crs.txt
  chainage crs line-7.ifc --region 8.54,47.38
  chainage crs --search "lambert belgium"`,
		Flags:  slices.Concat(r.ReadingFlags(), own),
		Action: r.run,
	}
}

func (r *crsRequest) run(c *cli.Context) error {
	r.Inputs = c.Args().Slice()
	out := terminal.Stdout()
	if c.IsSet("search") {
		return errors.Join(r.searchSystems(out), out.Flush())
	}
	if err := r.checkMap(c); err != nil {
		return terminal.Usage(err)
	}
	stages, err := r.Stages(c.Context)
	if err != nil {
		return err
	}
	files, err := scoutAll(c.Context, stages)
	if err != nil {
		return err
	}
	if r.JSON {
		newJSONEncoder(out).Encode(map[string][]whereabouts.File{"files": files}) // an error stays with the writer
	} else {
		whereabouts.Print(out, files)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if r.mapFile != "" {
		if err := whereabouts.WriteMap(r.mapFile, files); err != nil {
			return err
		}
	}
	r.TellPassedOver()
	whereabouts.Advise(os.Stderr, files, whereabouts.Command{Asked: r.Asked(), Map: r.mapFile})
	if slices.ContainsFunc(files, func(f whereabouts.File) bool { return f.Error != "" }) {
		return terminal.ErrPartial
	}
	return nil
}

// checkMap refuses the flags with which --map would lose answers, since it has no line for a file that is placed.
func (r *crsRequest) checkMap(c *cli.Context) error {
	switch {
	case r.mapFile == "":
		return nil
	case c.Bool("swap-axes"):
		return errors.New("--map notes for each file whether its axes are swapped; leave out --swap-axes")
	case filepath.Clean(r.mapFile) == filepath.Clean(c.String("crs-map")):
		return errors.New("--map would replace the answers in --crs-map; give it another name")
	}
	return nil
}

// scoutAll reads every source. One that cannot be read has its error in the result.
func scoutAll(ctx context.Context, stages *settings.Stages) ([]whereabouts.File, error) {
	reader := stages.Reader
	reader.Clues = true
	scout := stages.Transform.Scout()
	add := func(source pipeline.Source) error {
		file, err := reader.Read(ctx, source)
		if err != nil {
			return err
		}
		scout.Add(source, file)
		return nil
	}
	files := make([]whereabouts.File, len(stages.Sources))
	names := make([]string, len(stages.Sources))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, source := range stages.Sources {
		names[i] = source.Name
		group.Go(func() error {
			files[i].HasControlPoints = source.ControlPoints != "" || source.FolderControlPoints != ""
			err := guarded(func() error { return add(source) })
			if err != nil {
				files[i] = whereabouts.Failed(source.Name, err)
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for i, found := range scout.Whereabouts(names...) {
		if files[i].Error == "" {
			files[i].Whereabouts = found
		}
	}
	return files, nil
}

func (r *crsRequest) searchSystems(out io.Writer) error {
	if len(r.Inputs) > 0 || r.mapFile != "" {
		return terminal.Usage(errors.New("--search takes no input and no --map; put a text of several words in quotes"))
	}
	transform, err := transforms.New(transforms.Options{Region: r.Region()})
	if err != nil {
		return terminal.Usage(err)
	}
	systems := transform.Scout().Search(r.search)
	if r.JSON {
		return newJSONEncoder(out).Encode(map[string][]transforms.System{"systems": systems})
	}
	if len(systems) == 0 {
		const format = "No projected system has all of %q; try fewer words, in English."
		terminal.Line(os.Stderr, fmt.Sprintf(format, r.search))
	}
	var table terminal.Table
	for _, s := range systems {
		table.Add(s.CRS, s.Name, s.Unit, s.Area)
	}
	table.Write(out)
	return nil
}
