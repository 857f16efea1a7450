apiVersion: 1
providers:
  - name: Inverta
    type: file
    options: { path: /etc/grafana/inverta }
