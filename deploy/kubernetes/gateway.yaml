# Both replicas are ready, and each opens every port of `inverta gateway listen`. Add those to the Service.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  selector:
    matchLabels: { service: gateway }
  template:
    metadata:
      labels: { service: gateway }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, gateway]
          env:
            - { name: INVERTA_CALL_LISTEN, value: "0.0.0.0:17405" }
            - { name: INVERTA_ADVERTISED_HOST, value: gateway.inverta.svc }
            - name: INVERTA_GATEWAY_PEER_HOST
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          ports:
            - { name: calls, containerPort: 17405 }
          resources:
            requests: { cpu: 100m, memory: 320Mi }
            limits: { memory: 768Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  selector: { service: gateway }
  ports:
    - { name: api, port: 17410, targetPort: api }
    - { name: calls, port: 17405, targetPort: calls }
