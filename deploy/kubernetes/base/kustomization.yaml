apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: wavefarm
resources:
  - namespace.yaml
  - nats.yaml
  - optimiser.yaml
  - evaluator.yaml
  - hydrodynamics.yaml
  - gateway.yaml
  - network-policies.yaml
labels:
  - pairs: {app.kubernetes.io/part-of: wavefarm}
    includeTemplates: true
patches:
  - path: patch-service.yaml
    target: {kind: Deployment, name: optimiser|evaluator|hydrodynamics}
  - path: patch-confined.yaml
    target: {kind: Deployment|StatefulSet}
configMapGenerator:
  - name: settings
    envs: [settings.env]
  - name: nats
    files: [nats.conf]
  - name: gateway
    files: [gateway.conf]
images:
  - {name: wavefarm, newTag: 1.0.0}
