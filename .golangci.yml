version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - testifylint
    - unconvert
  settings:
    depguard: # Shipped code imports downwards only; docs/design.md has the picture.
      rules:
        types:
          list-mode: strict
          files: ["${config-path}/monitorhttp/**", "${config-path}/pbuffer/**", "${config-path}/rwticket/**", "${config-path}/structures/**", "${config-path}/internal/readiness/**", "!$test"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/autosynch
            - github.com/autosynch/monitors/internal/check
            - github.com/autosynch/monitors/internal/clock
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/errs
            - github.com/autosynch/monitors/internal/primitive
            - github.com/autosynch/monitors/internal/readiness
            - github.com/autosynch/monitors/internal/snapshot
            - github.com/autosynch/monitors/internal/values
            - github.com/autosynch/monitors/structures/internal
            - golang.org/x/exp/constraints
            - github.com/puzpuzpuz/xsync/v3
        lessons: # A reader can copy them into a module of their own.
          list-mode: strict
          files: ["${config-path}/barber/**", "${config-path}/h2o/**", "${config-path}/philosophers/**", "!$test"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/autosynch
            - github.com/autosynch/monitors/pbuffer
        api:
          list-mode: strict
          files: ["${config-path}/autosynch/*.go", "!$test"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/await
            - github.com/autosynch/monitors/internal/check
            - github.com/autosynch/monitors/internal/errs
            - github.com/autosynch/monitors/internal/engine
            - github.com/autosynch/monitors/internal/snapshot
            - github.com/autosynch/monitors/internal/formula
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/values
            - golang.org/x/exp/constraints
        engine:
          list-mode: strict
          files: ["${config-path}/internal/engine/**", "!$test", "!**/*explore.go"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/park
            - github.com/autosynch/monitors/internal/snapshot
            - github.com/autosynch/monitors/internal/index
            - github.com/autosynch/monitors/internal/errs
            - github.com/autosynch/monitors/internal/check
            - github.com/autosynch/monitors/internal/formula
            - github.com/autosynch/monitors/internal/clock
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/primitive
            - github.com/autosynch/monitors/internal/values
        await:
          list-mode: strict
          files: ["${config-path}/internal/await/**", "!$test", "!**/*explore.go"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/park
            - github.com/autosynch/monitors/internal/snapshot
            - github.com/autosynch/monitors/internal/check
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/errs
            - github.com/autosynch/monitors/internal/primitive
            - github.com/autosynch/monitors/internal/values
        shared:
          list-mode: strict
          files: ["${config-path}/internal/park/**", "${config-path}/internal/snapshot/**", "!$test", "!**/*explore.go"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/check
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/errs
            - github.com/autosynch/monitors/internal/primitive
        index:
          list-mode: strict
          files: ["${config-path}/internal/index/**", "!$test"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/formula
            - github.com/autosynch/monitors/internal/clock
            - github.com/autosynch/monitors/internal/container
          deny:
            - { pkg: sync, desc: only the engine locks and waits }
            - { pkg: context, desc: only the engine locks and waits }
        formula:
          list-mode: strict
          files: ["${config-path}/internal/formula/**", "!$test"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/clock
            - github.com/autosynch/monitors/internal/container
            - github.com/autosynch/monitors/internal/values
            - golang.org/x/exp/constraints
          deny:
            - { pkg: sync$, desc: only the engine locks and waits }
            - { pkg: context, desc: only the engine locks and waits }
        bottom:
          list-mode: strict
          files: ["${config-path}/internal/check/**", "${config-path}/internal/clock/**", "${config-path}/internal/container/**", "${config-path}/internal/errs/**", "${config-path}/internal/primitive/**", "${config-path}/internal/values/**", "!$test", "!**/*explore.go"]
          allow:
            - $gostd
            - github.com/autosynch/monitors/internal/container
    errcheck:
      exclude-functions: # A failed write to a terminal has nowhere to be reported.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    govet:
      disable:
        - inline # The public signatures are spelled with constraints.Ordered.
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB,*testing.B" }]
        - name: error-return
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: var-naming
    testifylint:
      disable:
        - require-error # Assertions also run in goroutines, which must not call FailNow.

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable:
    - gofmt
