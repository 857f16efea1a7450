# The services, each with a standby. PostgreSQL, NATS and the two secrets are yours: see docs/deploying.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: inverta
resources:
  - settings.yaml
  - files.yaml
  - nucleus.yaml
  - plog.yaml
  - cdc.yaml
  - postprocess.yaml
  - review.yaml
  - utilities.yaml
  - gateway.yaml
  - console.yaml
patches:
  - path: every-deployment.yaml
    target: { kind: Deployment }
images:
  - { name: inverta, newName: inverta, newTag: 0.1.0 }
