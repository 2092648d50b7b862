# deploy/make-secrets.sh compose && docker compose up --build --scale evaluator=4
# Clients reach all three services at localhost:50051. See docs/deployment.md.
name: wavefarm

x-confined: &confined
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *confined
  build: {context: ., dockerfile: deploy/Dockerfile}
  init: true
  stop_grace_period: 40s
  depends_on: [nats]
  networks: [inner]
  environment:
    WAVEFARM_LISTEN: 0.0.0.0:50051
    WAVEFARM_METRICS_LISTEN: 0.0.0.0:9464
    WAVEFARM_NATS_URL: nats://nats:4222
    WAVEFARM_NATS_TOKEN: ${WAVEFARM_NATS_TOKEN:?run deploy/make-secrets.sh compose}
    WAVEFARM_TOKEN: ${WAVEFARM_TOKEN:?run deploy/make-secrets.sh compose}
    # No TLS, as nothing leaves this machine. The token is still required.
    WAVEFARM_ALLOW_INSECURE: "true"
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - import urllib.request; urllib.request.urlopen("http://127.0.0.1:9464/readyz")
    interval: 10s
    start_period: 60s

services:
  optimiser:
    <<: *service
    command: [serve, optimiser]

  evaluator:
    <<: *service
    command: [serve, evaluator]

  hydrodynamics:
    <<: *service
    command: [serve, hydrodynamics]

  nats:
    <<: *confined
    image: nats:2.15.1-alpine
    command: [nats-server, --config, /etc/nats/nats.conf]
    networks: [inner]
    environment:
      # Without the inner quotes, NATS reads a token that starts with a digit as a number.
      QUOTED_TOKEN: '"${WAVEFARM_NATS_TOKEN:?run deploy/make-secrets.sh compose}"'
    volumes:
      - ./deploy/compose/nats.conf:/etc/nats/nats.conf:ro
      - nats:/data

  gateway:
    <<: *confined
    image: nginxinc/nginx-unprivileged:1.28-alpine
    command: [nginx, -e, stderr, -c, /etc/gateway/gateway.conf]
    networks: [inner, outer]
    ports: ["127.0.0.1:50051:50051"]
    volumes:
      - ./deploy/compose/gateway.conf:/etc/gateway/gateway.conf:ro

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=0.0.0.0:9090
    networks: [inner, outer]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./deploy/compose/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    networks: [outer]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run deploy/make-secrets.sh compose}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/dashboards/dashboard.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./deploy/compose/grafana-datasource.yml:/etc/grafana/provisioning/datasources/wavefarm.yml:ro
      - ./deploy/compose/grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/wavefarm.yml:ro
      - ./deploy/monitoring/dashboard.json:/etc/dashboards/dashboard.json:ro
      - grafana:/var/lib/grafana

networks:
  inner: {internal: true}
  outer: {}

volumes:
  nats: {}
  prometheus: {}
  grafana: {}
