apiVersion: apps/v1
kind: Deployment
metadata:
  name: plog
spec:
  selector:
    matchLabels: { service: plog }
  template:
    metadata:
      labels: { service: plog }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, plog]
          env:
            - { name: INVERTA_ARCHIVE_FOLDER, value: /var/lib/inverta/archive }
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
  name: plog
spec:
  selector: { service: plog }
  ports:
    - { name: api, port: 17410, targetPort: api }
