# It keeps no state, so both replicas are ready.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: console
spec:
  selector:
    matchLabels: { service: console }
  template:
    metadata:
      labels: { service: console }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, console]
          env:
            # Add the name of your ingress.
            - { name: INVERTA_CONSOLE_HOSTS, value: console.inverta.svc }
          resources:
            requests: { cpu: 100m, memory: 320Mi }
            limits: { memory: 768Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: console
spec:
  selector: { service: console }
  ports:
    - { name: api, port: 17410, targetPort: api }
