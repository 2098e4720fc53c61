# From the top of the checkout: docker build -f deploy/Dockerfile -t fabric .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props README.md ./
COPY Fabric.Protocols Fabric.Protocols
COPY Fabric.Dataplane Fabric.Dataplane
COPY Fabric.Node Fabric.Node
RUN dotnet publish Fabric.Node --self-contained -o /opt/fabric

# A source or a receiver, for the examples.
FROM debian:12-slim AS host
RUN apt-get update && apt-get install -y --no-install-recommends iperf iproute2 && rm -rf /var/lib/apt/lists/*

FROM debian:12-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates iproute2 libbpf1 libssl3 && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/fabric /opt/fabric
COPY deploy/router.cfg /etc/fabric/router.cfg
ENV PATH=/opt/fabric:$PATH
ENTRYPOINT ["fabric"]
CMD ["--help"]
