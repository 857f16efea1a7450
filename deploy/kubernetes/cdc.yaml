apiVersion: apps/v1
kind: Deployment
metadata:
  name: cdc
spec:
  selector:
    matchLabels: { service: cdc }
  template:
    metadata:
      labels: { service: cdc }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, cdc]
          env:
            - name: INVERTA_SECRET_KEY
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_SECRET_KEY }
            # With these two, tokens can read change events.
            - name: INVERTA_NATS_SYSTEM_URL
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_NATS_SYSTEM_URL, optional: true }
            - name: INVERTA_NATS_ISSUER_SEED
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_NATS_ISSUER_SEED, optional: true }
          resources:
            requests: { cpu: 100m, memory: 320Mi }
            limits: { memory: 768Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: cdc
spec:
  selector: { service: cdc }
  ports:
    - { name: api, port: 17410, targetPort: api }
