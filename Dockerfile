ARG BASE=python:3.12-slim-bookworm
FROM ${BASE}

# Kernels are compiled for any CPU of this architecture, so their cache holds on every host.
ENV PATH=/opt/nullcline/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NUMBA_CPU_FEATURES="" \
    OPENBLAS_NUM_THREADS=1 \
    MALLOC_ARENA_MAX=2 \
    NULLCLINE_HOST=0.0.0.0 \
    NULLCLINE_MODELS=/models

COPY constraints.txt pyproject.toml README.md app.py nullcline.py /source/
COPY assets /source/assets
COPY components /source/components
COPY dynamics /source/dynamics

# Importing the app compiles every kernel that the page uses, and `lyapunov` compiles the rest.
RUN python3 -m venv /opt/nullcline \
    && pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && mkdir /models \
    && python -c "import app" \
    && nullcline lyapunov lorenz \
    && chmod -R a+rX /opt/nullcline

USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
    CMD ["python", "-I", "-S", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
ENTRYPOINT ["nullcline"]
