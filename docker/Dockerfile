# Build from the repository's root: docker build -f docker/Dockerfile -t roadmaint .
FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/roadmaint \
    && /opt/roadmaint/bin/pip install --no-cache-dir '/source[cluster]'

FROM python:3.13-slim
COPY --from=build /opt/roadmaint /opt/roadmaint
# The cache is open to any user id, as a container may run under that of the files' owner.
RUN useradd --uid 1000 --create-home roadmaint \
    && install -d -o roadmaint /files \
    && install -d -m 1777 /var/cache/roadmaint
# Machine code suits one processor, so it is compiled on first use and not into the image.
ENV PATH=/opt/roadmaint/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/roadmaint
USER 1000:1000
WORKDIR /files
EXPOSE 8765
ENTRYPOINT ["roadmaint"]
CMD ["--help"]
