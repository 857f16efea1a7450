version: v2
plugins:
  - local: protoc-gen-es
    out: libs/api/src/generated
    opt: target=ts,import_extension=ts,erasable_syntax=true
  - local: [node, scripts/protoc-gen-wire.ts]
    out: libs/api/src/generated
    opt: target=ts,import_extension=ts
