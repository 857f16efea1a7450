apiVersion: apps/v1
kind: Deployment
metadata:
  name: postprocess
spec:
  selector:
    matchLabels: { service: postprocess }
  template:
    metadata:
      labels: { service: postprocess }
    spec:
      containers:
        - name: service
          image: inverta
          args: [serve, postprocess]
          env:
            - { name: INVERTA_OUTPUT_FOLDER, value: /var/lib/inverta/output }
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
  name: postprocess
spec:
  selector: { service: postprocess }
  ports:
    - { name: api, port: 17410, targetPort: api }
