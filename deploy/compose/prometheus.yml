global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files:
  - /etc/prometheus/alerts.yml
scrape_configs:
  - job_name: inverta
    static_configs:
      - { targets: ["nucleus:17410"], labels: { service: nucleus } }
      - { targets: ["plog:17410"], labels: { service: plog } }
      - { targets: ["cdc:17410"], labels: { service: cdc } }
      - { targets: ["postprocess:17410"], labels: { service: postprocess } }
      - { targets: ["review:17410"], labels: { service: review } }
      - { targets: ["utilities:17410"], labels: { service: utilities } }
      - { targets: ["gateway:17410"], labels: { service: gateway } }
      - { targets: ["console:17410"], labels: { service: console } }
