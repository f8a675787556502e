FROM debian:12
RUN apt-get update && apt-get install -y --no-install-recommends openems python3-venv
COPY . /src
RUN python3 -m venv /opt/venv && /opt/venv/bin/pip install --no-cache-dir /src
# A user given by --user has no home, and Matplotlib and Fontconfig write their caches there.
ENV HOME=/tmp ARRAYPROOF_CACHE=/data/cache
WORKDIR /data
ENTRYPOINT ["/opt/venv/bin/arrayproof"]
