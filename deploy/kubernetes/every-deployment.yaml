# What all services share. Of two replicas, one holds the lease and is ready; the standby is live and unready.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  replicas: 2
  # A rolling update would wait for a standby to become ready, and run two releases on one schema.
  strategy: { type: Recreate }
  # The largest value turns off the deadline, which a standby would always miss.
  progressDeadlineSeconds: 2147483647
  template:
    metadata:
      labels: { app.kubernetes.io/name: inverta }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/scheme: https
        prometheus.io/port: "17410"
    spec:
      # Longer than INVERTA_STOP_TIMEOUT_MS.
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: inverta }
          matchLabelKeys: [service]
      containers:
        - name: service
          envFrom:
            - configMapRef: { name: inverta }
          env:
            - name: INVERTA_TOKEN
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_TOKEN }
            - name: INVERTA_POSTGRES_URL
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_POSTGRES_URL }
            - name: INVERTA_NATS_URL
              valueFrom:
                secretKeyRef: { name: inverta, key: INVERTA_NATS_URL }
          ports:
            - { name: api, containerPort: 17410 }
          startupProbe:
            httpGet: { path: /livez, port: api, scheme: HTTPS }
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /livez, port: api, scheme: HTTPS }
            periodSeconds: 10
            timeoutSeconds: 5
          # Its period adds to the time of a takeover.
          readinessProbe:
            httpGet: { path: /readyz, port: api, scheme: HTTPS }
            periodSeconds: 1
            timeoutSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /etc/inverta/tls, readOnly: true }
            - { name: work, mountPath: /tmp }
      volumes:
        - name: tls
          secret: { secretName: inverta-tls }
        - name: work
          emptyDir: { sizeLimit: 20Gi }
