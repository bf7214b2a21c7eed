# One image for web servers, workers and the migration. docs/cluster.md says how to use it.
ARG PYTHON=python:3.11-slim-bookworm

# Building the wheel builds the page, with a Node that comes as a Python package.
FROM ${PYTHON} AS wheel
WORKDIR /source
COPY . .
RUN PIP_CONSTRAINT=constraints.txt pip wheel --no-cache-dir --no-deps --wheel-dir /wheels .

FROM ${PYTHON} AS packages
COPY constraints.txt /
COPY --from=wheel /wheels /wheels
RUN python -m venv /opt/lipari \
 && /opt/lipari/bin/pip install --no-cache-dir --constraint /constraints.txt \
      "$(echo /wheels/lipari-*.whl)[cluster]"

FROM ${PYTHON}
RUN useradd --uid 10001 --user-group --no-create-home lipari \
 && install --directory --owner lipari --group lipari --mode 700 /data
COPY --from=packages /opt/lipari /opt/lipari
ENV PATH=/opt/lipari/bin:$PATH LIPARI_HOST=0.0.0.0 LIPARI_PORT=8000 LIPARI_DATA=/data
USER 10001:10001
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["lipari"]
CMD ["serve", "--no-browser"]
