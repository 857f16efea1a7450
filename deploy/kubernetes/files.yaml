# The archive, saves, outputs and Review's files. A standby on another node must find what its partner wrote.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: files
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 100Gi }
