version: '3'

vars:
  BEAM: cmd/chainage-beam
  # ./... leaves out every folder named testdata.
  PACKAGES: ./... ./testdata/design
  STATICCHECK: honnef.co/go/tools/cmd/staticcheck@v0.8.2
  APIDIFF: golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
  VERSITYGW: github.com/versity/versitygw/cmd/versitygw@v1.8.0
  RELEASES: 8774f1c
  VERSION:
    sh: git describe --tags --always --dirty 2>/dev/null || echo development

tasks:
  default: task --list

  build:
    desc: Build bin/chainage
    cmds:
      - go build -o bin/ ./cmd/chainage

  test:
    desc: Run the tests that need only Go
    cmds:
      - go test ./...

  race:
    desc: Run them under the race detector; needs a C compiler
    cmds:
      - go test -race -timeout 30m ./...

  proj:
    desc: Test the build that uses PROJ; needs libproj-dev and a C compiler
    cmds:
      - go test -tags proj ./transforms/... ./cmd/...

  lint:
    desc: Run gofmt, staticcheck and go vet on all code; needs libproj-dev for the PROJ build
    cmds:
      - unformatted=$(gofmt -l .) && echo "$unformatted" && test -z "$unformatted"
      - GOBIN="$PWD/bin" go install {{.STATICCHECK}}
      - bin/staticcheck {{.PACKAGES}}
      - bin/staticcheck -tags interop,proj {{.PACKAGES}}
      - cd {{.BEAM}} && ../../bin/staticcheck ./...
      - go vet {{.PACKAGES}}
      - go vet -tags interop,proj {{.PACKAGES}}
      - go vet -C {{.BEAM}} ./...

  api:
    desc: Hold the exported Go names to those of each of RELEASES; needs git and the repository's history
    cmds:
      - GOBIN="$PWD/bin" go install {{.APIDIFF}}
      - for: {var: RELEASES}
        cmd: |
          set -e
          module=$(go list -m) apidiff="$PWD/bin/apidiff" release=$(mktemp -d)
          git archive {{.ITEM}} | tar -x -C "$release"
          (cd "$release" && "$apidiff" -m -w api "$module")
          breaks=$("$apidiff" -m -incompatible "$release/api" "$module")
          rm -r "$release"
          echo "${breaks:-no break since {{.ITEM}}}"
          test -z "$breaks"

  interop:
    desc: Check the output with GDAL, PROJ, PostGIS, DuckDB, hyparquet, Chromium and versitygw; see .ci/run
    cmds:
      - GOBIN="$PWD/bin" go install {{.VERSITYGW}}
      - cd cmd/chainage/testdata/interop && npm install --no-package-lock --no-audit --no-fund && npx tsc
      - go test -tags interop -timeout 60m -run 'Interop|AgainstPROJ' ./cmd/chainage ./transforms/internal/crs

  beam:
    desc: Test chainage-beam on Prism, in a network namespace that has only loopback; needs Linux
    dir: '{{.BEAM}}'
    cmds:
      - go mod download && go mod download -C ../..
      - unshare -n $(test "$(id -u)" = 0 || echo -r) sh -c 'ip link set lo up && go test -timeout 30m ./...'

  bench:
    desc: Run the benchmarks, on inputs that they make themselves
    cmds:
      - go test -p 1 -run '^$' -bench . -benchmem ./...

  fuzz:
    desc: Run each fuzz target for TIME, ten minutes by default
    cmds:
      - for:
          - FuzzScanner ./readers/internal/step
          - FuzzSTEP ./readers
          - FuzzXML ./readers
          - FuzzWKT ./transforms/internal/crs
          - FuzzNTv2 ./transforms/internal/crs
          - FuzzLinks ./transforms/internal/place
          - FuzzRegion ./transforms/internal/atlas
          - FuzzConvert ./pipeline
          - FuzzLandXML ./pipeline
        cmd: go test -run '^$' -fuzztime {{.TIME | default "10m"}} -fuzzminimizetime 20x -fuzz {{.ITEM}}

  dist:
    desc: Build static binaries for each of TARGETS into dist/, with checksums
    vars:
      TARGETS: '{{.TARGETS | default "linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64"}}'
    cmds:
      - rm -rf dist
      - for: {var: TARGETS}
        cmd: |
          target={{.ITEM}} name=chainage-{{.ITEM}}
          CGO_ENABLED=0 GOOS=${target%-*} GOARCH=${target#*-} go build -trimpath -o dist/$name/ \
            -ldflags "-s -w -X $(go list -m)/cmd/internal/settings.version={{.VERSION}}" ./cmd/chainage
          cp -R LICENSE README.md docs dist/$name
          tar -C dist -czf dist/$name.tar.gz $name
          rm -r dist/$name
      - cd dist && { sha256sum *.tar.gz || shasum -a 256 *.tar.gz; } > SHA256SUMS
