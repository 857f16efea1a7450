apiVersion: apps/v1
kind: Deployment
metadata:
  name: nucleus
spec:
  selector:
    matchLabels: { service: nucleus }
  template:
    metadata:
      labels: { service: nucleus }
    spec:
      initContainers:
        - name: init
          image: inverta
          args: [init]
          env:
            - name: INVERTA_POSTGRES_URL
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_POSTGRES_URL }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      containers:
        - name: service
          image: inverta
          args: [serve, nucleus]
          env:
            - { name: INVERTA_CALL_LISTEN, value: "0.0.0.0:17400" }
            - { name: INVERTA_ADVERTISED_HOST, value: nucleus.inverta.svc }
          ports:
            - { name: calls, containerPort: 17400 }
          # The cache, the value indexes and about 600 MB under load. A CPU limit would delay lease renewals.
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 2Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: nucleus
spec:
  selector: { service: nucleus }
  ports:
    - { name: api, port: 17410, targetPort: api }
    - { name: calls, port: 17400, targetPort: calls }
