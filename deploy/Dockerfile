# From the repository's root: docker build -f deploy/Dockerfile -t pitchline .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/pitchline \
    && /opt/pitchline/bin/pip install --no-cache-dir "/source[postgres,sparkplug]"

FROM python:3.11-slim-bookworm
# Reports take the letters that their own font lacks from these.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fontconfig fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/pitchline pitchline
COPY --from=build /opt/pitchline /opt/pitchline
ENV PATH=/opt/pitchline/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /var/lib/pitchline
VOLUME /var/lib/pitchline
EXPOSE 8000
ENTRYPOINT ["pitchline"]
CMD ["serve", "--host", "0.0.0.0"]
