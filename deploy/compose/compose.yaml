# A whole platform on one host. docs/deploying.md has the steps; `inverta secrets` writes the .env file.
name: inverta

x-settings: &settings
  INVERTA_TOKEN: ${INVERTA_TOKEN:?}
  INVERTA_POSTGRES_URL: postgres://inverta:${POSTGRES_PASSWORD:?}@postgres:5432/inverta
  INVERTA_NATS_URL: nats://inverta:${NATS_PASSWORD:?}@nats:4222
  INVERTA_LISTEN: 0.0.0.0:17410
  # The network is this project's own, and ports are published on loopback only.
  INVERTA_ALLOW_PLAINTEXT_ON_NETWORK: "true"
  INVERTA_STOP_TIMEOUT_MS: "20000"
  INVERTA_WORK_FOLDER: /tmp/work
  INVERTA_CALL_ADDRESS: nucleus:17400
  INVERTA_NUCLEUS_ADDRESS: nucleus:17410
  INVERTA_PLOG_ADDRESS: plog:17410
  INVERTA_CDC_ADDRESS: cdc:17410
  INVERTA_POSTPROCESS_ADDRESS: postprocess:17410
  INVERTA_REVIEW_ADDRESS: review:17410
  INVERTA_UTILITIES_ADDRESS: utilities:17410
  INVERTA_GATEWAY_ADDRESS: gateway:17410
  INVERTA_CONSOLE_ADDRESS: console:17410
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318
  OTEL_TRACES_SAMPLER: parentbased_traceidratio
  OTEL_TRACES_SAMPLER_ARG: "0.01"

x-container: &container
  image: inverta:0.1.0
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *container
  restart: unless-stopped
  stop_grace_period: 30s
  mem_limit: 768m
  # Spill files can be larger than memory, so /tmp is a volume and no tmpfs.
  volumes: ["files:/var/lib/inverta", /tmp]
  depends_on:
    init: { condition: service_completed_successfully }
    nats: { condition: service_started }
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - 'fetch("http://127.0.0.1:17410/readyz").then(({ ok }) => process.exit(ok ? 0 : 1))'
    interval: 10s
    start_period: 60s

services:
  init:
    <<: *container
    command: [init]
    environment: *settings
    depends_on:
      postgres: { condition: service_healthy }

  nucleus:
    <<: *service
    command: [serve, nucleus]
    mem_limit: 2g
    environment:
      <<: *settings
      INVERTA_CALL_LISTEN: 0.0.0.0:17400
      INVERTA_ADVERTISED_HOST: nucleus
    ports: ["127.0.0.1:17400:17400"]

  plog:
    <<: *service
    command: [serve, plog]
    environment:
      <<: *settings
      INVERTA_ARCHIVE_FOLDER: /var/lib/inverta/archive

  cdc:
    <<: *service
    command: [serve, cdc]
    environment:
      <<: *settings
      INVERTA_SECRET_KEY: ${INVERTA_SECRET_KEY:?}
      INVERTA_NATS_SYSTEM_URL: nats://inverta-system:${NATS_SYSTEM_PASSWORD:?}@nats:4222
      INVERTA_NATS_ISSUER_SEED: ${INVERTA_NATS_ISSUER_SEED:?}
    ports: ["127.0.0.1:17412:17410"]

  postprocess:
    <<: *service
    command: [serve, postprocess]
    environment:
      <<: *settings
      INVERTA_OUTPUT_FOLDER: /var/lib/inverta/output

  review:
    <<: *service
    command: [serve, review]
    environment:
      <<: *settings
      INVERTA_WORK_FOLDER: /var/lib/inverta/review

  utilities:
    <<: *service
    command: [serve, utilities]
    environment:
      <<: *settings
      INVERTA_SAVE_FOLDER: /var/lib/inverta/saves

  # It takes no ADATCP until `inverta gateway listen` opens a port. Publish that port here.
  gateway:
    <<: *service
    command: [serve, gateway]
    environment:
      <<: *settings
      INVERTA_CALL_LISTEN: 0.0.0.0:17405
      INVERTA_ADVERTISED_HOST: gateway
    volumes: [/tmp]

  console:
    <<: *service
    command: [serve, console]
    environment: *settings
    volumes: [/tmp]
    ports: ["127.0.0.1:17403:17410"]

  postgres:
    image: postgres:18
    restart: unless-stopped
    stop_grace_period: 60s
    shm_size: 256m
    # Failed statements, and the details of their errors, can quote record contents.
    command:
      - postgres
      - --max_connections=300
      - --shared_buffers=512MB
      - --max_wal_size=2GB
      - --jit=off
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_ADMIN_PASSWORD:?}
      INVERTA_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql
      - ./postgres-role.sql:/docker-entrypoint-initdb.d/role.sql:ro
    healthcheck:
      # Over TCP, which stays closed while the image sets the cluster up.
      test: [CMD, pg_isready, --host=127.0.0.1]
      interval: 2s
      start_period: 60s

  nats:
    image: nats:2.14
    restart: unless-stopped
    command: [--config, /etc/nats/inverta.conf, --addr, 0.0.0.0, --port, "4222", --store_dir, /data]
    environment:
      NATS_PASSWORD: ${NATS_PASSWORD:?}
      NATS_SYSTEM_PASSWORD: ${NATS_SYSTEM_PASSWORD:?}
      NATS_ISSUER: ${NATS_ISSUER:?}
    volumes:
      - nats:/data
      - ./nats.conf:/etc/nats/inverta.conf:ro
    ports: ["127.0.0.1:17402:4222"]

  collector:
    image: otel/opentelemetry-collector:0.135.0
    restart: unless-stopped
    command: [--config=/etc/collector.yaml]
    volumes: ["./collector.yaml:/etc/collector.yaml:ro"]
    ports: ["127.0.0.1:4318:4318"]

  jaeger:
    image: jaegertracing/all-in-one:1.73.0
    restart: unless-stopped
    environment:
      COLLECTOR_OTLP_HTTP_HOST_PORT: 0.0.0.0:4318
      MEMORY_MAX_TRACES: "50000"
    ports: ["127.0.0.1:16686:16686"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - prometheus:/prometheus
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?}
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/data-sources.yaml:/etc/grafana/provisioning/datasources/inverta.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/inverta.yaml:ro
      - ../grafana:/etc/grafana/inverta:ro
    ports: ["127.0.0.1:3000:3000"]

volumes:
  files:
  postgres:
  nats:
  prometheus:
  grafana:
