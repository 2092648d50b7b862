global:
  scrape_interval: 10s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: wavefarm
    # Docker's DNS gives one address for each replica.
    dns_sd_configs:
      - names: [optimiser, evaluator, hydrodynamics]
        type: A
        port: 9464
        refresh_interval: 10s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: role
