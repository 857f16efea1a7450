apiVersion: apps/v1
kind: Deployment
metadata:
  name: utilities
spec:
  selector:
    matchLabels: { service: utilities }
  template:
    metadata:
      labels: { service: utilities }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, utilities]
          env:
            - { name: INVERTA_SAVE_FOLDER, value: /var/lib/inverta/saves }
          resources:
            requests: { cpu: 100m, memory: 320Mi }
            limits: { memory: 768Mi }
          volumeMounts:
            - { name: files, mountPath: /var/lib/inverta }
      volumes:
        - name: files
          persistentVolumeClaim: { claimName: files }
---
apiVersion: v1
kind: Service
metadata:
  name: utilities
spec:
  selector: { service: utilities }
  ports:
    - { name: api, port: 17410, targetPort: api }
