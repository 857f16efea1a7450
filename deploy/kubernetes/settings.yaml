apiVersion: v1
kind: ConfigMap
metadata:
  name: inverta
data:
  INVERTA_LISTEN: 0.0.0.0:17410
  INVERTA_TLS_CERTIFICATE: /etc/inverta/tls/tls.crt
  INVERTA_TLS_KEY: /etc/inverta/tls/tls.key
  INVERTA_TLS_CA: /etc/inverta/tls/ca.crt
  INVERTA_STOP_TIMEOUT_MS: "20000"
  INVERTA_WORK_FOLDER: /tmp/work
  INVERTA_CALL_ADDRESS: nucleus.inverta.svc:17400
  INVERTA_NUCLEUS_ADDRESS: nucleus.inverta.svc:17410
  INVERTA_PLOG_ADDRESS: plog.inverta.svc:17410
  INVERTA_CDC_ADDRESS: cdc.inverta.svc:17410
  INVERTA_POSTPROCESS_ADDRESS: postprocess.inverta.svc:17410
  INVERTA_REVIEW_ADDRESS: review.inverta.svc:17410
  INVERTA_UTILITIES_ADDRESS: utilities.inverta.svc:17410
  INVERTA_GATEWAY_ADDRESS: gateway.inverta.svc:17410
  INVERTA_CONSOLE_ADDRESS: console.inverta.svc:17410
