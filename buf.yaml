version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENTS
  # The standard health and reflection protocols fix these names.
  ignore:
    - proto/grpc
breaking:
  use:
    - FILE
