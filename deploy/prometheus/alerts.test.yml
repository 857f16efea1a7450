# `promtool test rules`: each alert is silent in 20 healthy minutes, and fires in the trouble that follows.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - series: up{job="inverta", service="cdc", instance="a:1"}
        values: 1x20 0x30
      - series: up{job="other", instance="b:1"}
        values: 0x50
    alert_rule_test:
      - { alertname: InvertaServiceDown, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaServiceDown
        eval_time: 45m
        exp_alerts:
          - exp_labels: { job: "inverta", service: "cdc", instance: "a:1", severity: "critical" }
            exp_annotations:
              summary: "cdc at a:1 does not answer."
              runbook: docs/runbook.md#a-service-is-down

  - interval: 1m
    input_series:
      - series: process_start_time_seconds{job="inverta", service="cdc", instance="a:1"}
        values: 1x10 2x10 3+1x30
    alert_rule_test:
      - { alertname: InvertaServiceRestarting, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaServiceRestarting
        eval_time: 45m
        exp_alerts:
          - exp_labels: { job: "inverta", service: "cdc", instance: "a:1", severity: "warning" }
            exp_annotations:
              summary: "cdc at a:1 keeps restarting."
              runbook: docs/runbook.md#a-service-is-down

  - interval: 1m
    input_series:
      - series: inverta_ready{service="plog", instance="a:1"}
        values: 1x18 0 1 0x30
      - series: inverta_ready{service="nucleus", database="1", instance="active:1"}
        values: 1x50
      - series: inverta_ready{service="nucleus", database="1", instance="standby:1"}
        values: 0x50
    alert_rule_test:
      - { alertname: InvertaServiceUnready, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaServiceUnready
        eval_time: 45m
        exp_alerts:
          - exp_labels: { service: "plog", instance: "a:1", severity: "critical" }
            exp_annotations:
              summary: "plog at a:1 is live but cannot work."
              runbook: docs/runbook.md#a-service-is-unready

  - interval: 1m
    input_series:
      - series: nodejs_eventloop_active_seconds_total{job="inverta", service="nucleus", instance="a:1"}
        values: 0+30x20 660+59x30
    alert_rule_test:
      - { alertname: InvertaServiceSaturated, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaServiceSaturated
        eval_time: 45m
        exp_alerts:
          - exp_labels: { job: "inverta", service: "nucleus", instance: "a:1", severity: "warning" }
            exp_annotations:
              summary: "nucleus at a:1 is busy over 90% of the time."
              runbook: docs/runbook.md#a-service-is-saturated

  - interval: 1m
    input_series:
      - series: nodejs_heap_size_used_bytes{job="inverta", service="review", instance="a:1"}
        values: 80x20 90x30
      - series: nodejs_heap_size_limit_bytes{job="inverta", service="review", instance="a:1"}
        values: 100x50
    alert_rule_test:
      - { alertname: InvertaHeapNearlyFull, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaHeapNearlyFull
        eval_time: 45m
        exp_alerts:
          - exp_labels: { job: "inverta", service: "review", instance: "a:1", severity: "warning" }
            exp_annotations:
              summary: "review at a:1 is close to its heap limit."
              runbook: docs/runbook.md#a-service-is-saturated

  - interval: 1m
    input_series:
      - series: inverta_hold_longest_wait_seconds{database="1"}
        values: 5x20 40+60x30
    alert_rule_test:
      - { alertname: InvertaUsersBlocked, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaUsersBlocked
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "A user of database 1 has waited over 30 seconds for a hold."
              runbook: docs/runbook.md#users-are-blocked

  - interval: 1m
    input_series:
      - series: inverta_prepared_age_seconds{database="1"}
        values: 5x20 40+60x30
    alert_rule_test:
      - { alertname: InvertaTransactionInDoubt, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaTransactionInDoubt
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "Database 1 has had a transaction in doubt for over 30 seconds."
              runbook: docs/runbook.md#a-transaction-is-in-doubt

  - interval: 1m
    input_series:
      - series: inverta_command_duration_seconds_bucket{database="1", command="S1", le="1"}
        values: 0+100x20 2090+90x30
      - series: inverta_command_duration_seconds_bucket{database="1", command="S1", le="2.5"}
        values: 0+100x51
      - series: inverta_command_duration_seconds_bucket{database="1", command="S1", le="+Inf"}
        values: 0+100x51
    alert_rule_test:
      - { alertname: InvertaCallsSlow, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaCallsSlow
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "Over 1% of the calls to database 1 take more than a second."
              runbook: docs/runbook.md#calls-are-slow

  - interval: 1m
    input_series:
      - series: inverta_commands_total{database="1", command="L3", response="0"}
        values: 0+100x51
      - series: inverta_commands_total{database="1", command="L3", response="3"}
        values: 0+100x51
      - series: inverta_commands_total{database="1", command="ET", response="9"}
        values: 0x20 50+50x30
    alert_rule_test:
      - { alertname: InvertaCallsFailing, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaCallsFailing
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "Over 5% of the calls to database 1 fail."
              runbook: docs/runbook.md#calls-fail

  - interval: 1m
    input_series:
      - series: inverta_commit_duration_seconds_bucket{database="1", le="0.25"}
        values: 0+100x20 2090+90x30
      - series: inverta_commit_duration_seconds_bucket{database="1", le="0.5"}
        values: 0+100x51
      - series: inverta_commit_duration_seconds_bucket{database="1", le="+Inf"}
        values: 0+100x51
    alert_rule_test:
      - { alertname: InvertaCommitsSlow, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaCommitsSlow
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "Over 1% of the commits to database 1 take more than 250 ms."
              runbook: docs/runbook.md#commits-are-slow

  - interval: 1m
    input_series:
      - series: inverta_pool_entries{database="1", pool="holds"}
        values: 50x20 95x30
      - series: inverta_pool_capacity{database="1", pool="holds"}
        values: 100x50
    alert_rule_test:
      - { alertname: InvertaPoolNearlyFull, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaPoolNearlyFull
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", pool: "holds", severity: "warning" }
            exp_annotations:
              summary: "The pool holds of database 1 is over 90% full."
              runbook: docs/runbook.md#a-pool-is-nearly-full

  - interval: 1m
    input_series:
      - series: inverta_flush_lag_seconds{database="1"}
        values: 1x20 70x30
    alert_rule_test:
      - { alertname: InvertaFlushBehind, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaFlushBehind
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "warning" }
            exp_annotations:
              summary: "The tables of database 1 are over a minute behind its log."
              runbook: docs/runbook.md#the-flush-is-behind

  - interval: 1m
    input_series:
      - series: inverta_archive_lag_seconds{database="1"}
        values: 30x50
      - series: inverta_archive_failing{database="1"}
        values: 0x20 1x30
      - series: inverta_archive_lag_seconds{database="2"}
        values: 30x20 700x30
    alert_rule_test:
      - { alertname: InvertaArchiveBehind, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaArchiveBehind
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "critical" }
            exp_annotations:
              summary: "The log of database 1 is not being archived or pruned."
              runbook: docs/runbook.md#the-archive-is-behind
          - exp_labels: { database: "2", severity: "critical" }
            exp_annotations:
              summary: "The log of database 2 is not being archived or pruned."
              runbook: docs/runbook.md#the-archive-is-behind

  - interval: 1m
    input_series:
      - series: inverta_subscription_lag_seconds{subscription="orders"}
        values: 1x20 400x30
      - series: inverta_subscription_failing{subscription="full"}
        values: 0x20 1x30
      - series: inverta_subscription_lag_seconds{subscription="resting"}
        values: 900x50
      - series: inverta_subscription_paused{subscription="resting"}
        values: 1x50
    alert_rule_test:
      - { alertname: InvertaSubscriptionBehind, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaSubscriptionBehind
        eval_time: 45m
        exp_alerts:
          - exp_labels: { subscription: "orders", severity: "warning" }
            exp_annotations:
              summary: "Subscription orders is failing or over five minutes behind."
              runbook: docs/runbook.md#a-subscription-is-behind
          - exp_labels: { subscription: "full", severity: "warning" }
            exp_annotations:
              summary: "Subscription full is failing or over five minutes behind."
              runbook: docs/runbook.md#a-subscription-is-behind

  - interval: 1m
    input_series:
      - series: inverta_target_lag_seconds{target="slow"}
        values: 1x20 400x30
      - series: inverta_target_failing{target="away"}
        values: 0x20 1x30
      - series: inverta_target_lag_seconds{target="resting"}
        values: 900x50
      - series: inverta_target_paused{target="resting"}
        values: 1x50
    alert_rule_test:
      - { alertname: InvertaTargetBehind, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaTargetBehind
        eval_time: 45m
        exp_alerts:
          - exp_labels: { target: "slow", severity: "warning" }
            exp_annotations:
              summary: "Target slow is failing or over five minutes behind."
              runbook: docs/runbook.md#a-target-is-behind
          - exp_labels: { target: "away", severity: "warning" }
            exp_annotations:
              summary: "Target away is failing or over five minutes behind."
              runbook: docs/runbook.md#a-target-is-behind

  - interval: 1m
    input_series:
      - series: inverta_log_reader_given_up{kind="target", reader="slow"}
        values: 0x20 1x30
    alert_rule_test:
      - { alertname: InvertaReaderGivenUp, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaReaderGivenUp
        eval_time: 45m
        exp_alerts:
          - exp_labels: { kind: "target", reader: "slow", severity: "critical" }
            exp_annotations:
              summary: "Retention has given up target slow, which has missed changes."
              runbook: docs/runbook.md#a-reader-was-given-up

  - interval: 1m
    input_series:
      - series: inverta_runs_total{kind="job", outcome="failed"}
        values: 0x20 1x30
      - series: inverta_runs_total{kind="load", outcome="failed"}
        values: 0+1x50
    alert_rule_test:
      - { alertname: InvertaJobFailed, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaJobFailed
        eval_time: 45m
        exp_alerts:
          - exp_labels: { kind: "job", outcome: "failed", severity: "warning" }
            exp_annotations:
              summary: "A post-processing job has failed within the last hour."
              runbook: docs/runbook.md#a-job-failed

  - interval: 1m
    input_series:
      - series: inverta_runs_total{kind="save", outcome="failed"}
        values: 0x20 1x70
      - series: inverta_runs_total{kind="save", outcome="cancelled"}
        values: 0+1x90
      - series: inverta_runs_total{kind="load", outcome="failed"}
        values: 0+1x90
    alert_rule_test:
      - { alertname: InvertaSaveFailed, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaSaveFailed
        eval_time: 45m
        exp_alerts:
          - exp_labels: { kind: "save", outcome: "failed", severity: "critical" }
            exp_annotations:
              summary: "A save has failed within the last hour."
              runbook: docs/runbook.md#a-save-failed
      - { alertname: InvertaSaveFailed, eval_time: 90m, exp_alerts: [] }

  - interval: 1m
    input_series:
      - series: inverta_command_log_dropped_total{database="1"}
        values: 0x20 10+10x30
      - series: inverta_review_lost_commands_total{database="2"}
        values: 0x20 10+10x30
    alert_rule_test:
      - { alertname: InvertaCommandLogDropped, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaCommandLogDropped
        eval_time: 45m
        exp_alerts:
          - exp_labels: { database: "1", severity: "info" }
            exp_annotations:
              summary: "Review's reports on database 1 are missing commands."
              runbook: docs/runbook.md#telemetry-is-dropped
          - exp_labels: { database: "2", severity: "info" }
            exp_annotations:
              summary: "Review's reports on database 2 are missing commands."
              runbook: docs/runbook.md#telemetry-is-dropped

  - interval: 1m
    input_series:
      - series: inverta_spans_dropped_total{service="cdc", destination="collector"}
        values: 0x20 10+10x30
    alert_rule_test:
      - { alertname: InvertaSpansDropped, eval_time: 20m, exp_alerts: [] }
      - alertname: InvertaSpansDropped
        eval_time: 45m
        exp_alerts:
          - exp_labels: { service: "cdc", destination: "collector", severity: "info" }
            exp_annotations:
              summary: "cdc is dropping spans meant for the collector."
              runbook: docs/runbook.md#telemetry-is-dropped
