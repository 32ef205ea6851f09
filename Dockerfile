FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/atucp && /opt/atucp/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home atucp && install -d -o atucp -g atucp /var/cache/atucp /data /data/inbox
COPY --from=build /opt/atucp /opt/atucp
ENV PATH=/opt/atucp/bin:$PATH ATUCP_CACHE_DIR=/var/cache/atucp PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
RUN ["python", "-c", "from atucp.solver import warm_up; warm_up('paper'); warm_up('extended')"]
ENTRYPOINT ["atucp"]
CMD ["--help"]
