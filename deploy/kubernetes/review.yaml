apiVersion: apps/v1
kind: Deployment
metadata:
  name: review
spec:
  selector:
    matchLabels: { service: review }
  template:
    metadata:
      labels: { service: review }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, review]
          env:
            - { name: INVERTA_WORK_FOLDER, value: /var/lib/inverta/review }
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
  name: review
spec:
  selector: { service: review }
  ports:
    - { name: api, port: 17410, targetPort: api }
