#!/bin/sh
# Print alerts.yml as a PrometheusRule, for `kubectl apply -f -`.
set -eu
cat <<HEAD
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: {name: wavefarm, namespace: wavefarm}
spec:
HEAD
sed 's/^/  /' "$(dirname "$0")/alerts.yml"
