# Prometheus alert rules. They expect the job `inverta` and the label `service`, as `inverta metrics config` sets them.
groups:
  - name: inverta
    rules:
      - alert: InvertaServiceDown
        expr: up{job="inverta"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} does not answer."
          runbook: docs/runbook.md#a-service-is-down

      - alert: InvertaServiceRestarting
        expr: changes(process_start_time_seconds{job="inverta"}[15m]) > 2
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} keeps restarting."
          runbook: docs/runbook.md#a-service-is-down

      - alert: InvertaServiceUnready
        # A standby is unready for as long as its partner works.
        expr: inverta_ready == 0 unless on (service, database) inverta_ready == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} is live but cannot work."
          runbook: docs/runbook.md#a-service-is-unready

      - alert: InvertaServiceSaturated
        expr: rate(nodejs_eventloop_active_seconds_total{job="inverta"}[5m]) > 0.9
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} is busy over 90% of the time."
          runbook: docs/runbook.md#a-service-is-saturated

      - alert: InvertaHeapNearlyFull
        expr: nodejs_heap_size_used_bytes{job="inverta"} / nodejs_heap_size_limit_bytes > 0.85
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} is close to its heap limit."
          runbook: docs/runbook.md#a-service-is-saturated

      - alert: InvertaUsersBlocked
        expr: inverta_hold_longest_wait_seconds > 30
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "A user of database {{ $labels.database }} has waited over 30 seconds for a hold."
          runbook: docs/runbook.md#users-are-blocked

      - alert: InvertaTransactionInDoubt
        expr: inverta_prepared_age_seconds > 30
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "Database {{ $labels.database }} has had a transaction in doubt for over 30 seconds."
          runbook: docs/runbook.md#a-transaction-is-in-doubt

      - alert: InvertaCallsSlow
        expr: histogram_quantile(0.99, sum by (database, le) (rate(inverta_command_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Over 1% of the calls to database {{ $labels.database }} take more than a second."
          runbook: docs/runbook.md#calls-are-slow

      - alert: InvertaCallsFailing
        # Responses 3 (end of file) and 113 (no such ISN) are part of ordinary reading.
        expr: |
          sum by (database) (rate(inverta_commands_total{response!~"0|3|113"}[5m]))
          / sum by (database) (rate(inverta_commands_total[5m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Over 5% of the calls to database {{ $labels.database }} fail."
          runbook: docs/runbook.md#calls-fail

      - alert: InvertaCommitsSlow
        expr: histogram_quantile(0.99, sum by (database, le) (rate(inverta_commit_duration_seconds_bucket[5m]))) > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Over 1% of the commits to database {{ $labels.database }} take more than 250 ms."
          runbook: docs/runbook.md#commits-are-slow

      - alert: InvertaPoolNearlyFull
        expr: inverta_pool_entries / (inverta_pool_capacity > 0) > 0.9
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The pool {{ $labels.pool }} of database {{ $labels.database }} is over 90% full."
          runbook: docs/runbook.md#a-pool-is-nearly-full

      - alert: InvertaFlushBehind
        expr: inverta_flush_lag_seconds > 60
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "The tables of database {{ $labels.database }} are over a minute behind its log."
          runbook: docs/runbook.md#the-flush-is-behind

      - alert: InvertaArchiveBehind
        expr: inverta_archive_lag_seconds > 600 or inverta_archive_failing == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The log of database {{ $labels.database }} is not being archived or pruned."
          runbook: docs/runbook.md#the-archive-is-behind

      - alert: InvertaSubscriptionBehind
        expr: |
          (inverta_subscription_lag_seconds > 300 or inverta_subscription_failing == 1)
          unless inverta_subscription_paused == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Subscription {{ $labels.subscription }} is failing or over five minutes behind."
          runbook: docs/runbook.md#a-subscription-is-behind

      - alert: InvertaTargetBehind
        expr: |
          (inverta_target_lag_seconds > 300 or inverta_target_failing == 1)
          unless inverta_target_paused == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Target {{ $labels.target }} is failing or over five minutes behind."
          runbook: docs/runbook.md#a-target-is-behind

      - alert: InvertaReaderGivenUp
        expr: inverta_log_reader_given_up == 1
        labels: { severity: critical }
        annotations:
          summary: "Retention has given up {{ $labels.kind }} {{ $labels.reader }}, which has missed changes."
          runbook: docs/runbook.md#a-reader-was-given-up

      - alert: InvertaJobFailed
        expr: increase(inverta_runs_total{kind="job", outcome="failed"}[1h]) > 0
        labels: { severity: warning }
        annotations:
          summary: "A post-processing job has failed within the last hour."
          runbook: docs/runbook.md#a-job-failed

      - alert: InvertaSaveFailed
        expr: increase(inverta_runs_total{kind="save", outcome="failed"}[1h]) > 0
        labels: { severity: critical }
        annotations:
          summary: "A save has failed within the last hour."
          runbook: docs/runbook.md#a-save-failed

      - alert: InvertaCommandLogDropped
        expr: rate(inverta_command_log_dropped_total[5m]) > 0 or rate(inverta_review_lost_commands_total[5m]) > 0
        for: 10m
        labels: { severity: info }
        annotations:
          summary: "Review's reports on database {{ $labels.database }} are missing commands."
          runbook: docs/runbook.md#telemetry-is-dropped

      - alert: InvertaSpansDropped
        expr: rate(inverta_spans_dropped_total[5m]) > 0
        for: 10m
        labels: { severity: info }
        annotations:
          summary: "{{ $labels.service }} is dropping spans meant for the {{ $labels.destination }}."
          runbook: docs/runbook.md#telemetry-is-dropped
