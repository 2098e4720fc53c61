# The OpenTelemetry Collector of docker-compose.yml. The cards send it everything, and it passes that on to the Aspire dashboard.
# To keep traces or logs elsewhere, add an exporter here and to the pipeline.
receivers:
  otlp:
    protocols:
      grpc: { endpoint: 0.0.0.0:4317 }
      http: { endpoint: 0.0.0.0:4318 }

processors:
  memory_limiter: { check_interval: 1s, limit_mib: 256 }
  batch: { timeout: 1s }

exporters:
  otlp/dashboard:
    endpoint: dashboard:18889
    tls: { insecure: true }

service:
  pipelines:
    traces: { receivers: [otlp], processors: [memory_limiter, batch], exporters: [otlp/dashboard] }
    metrics: { receivers: [otlp], processors: [memory_limiter, batch], exporters: [otlp/dashboard] }
    logs: { receivers: [otlp], processors: [memory_limiter, batch], exporters: [otlp/dashboard] }
