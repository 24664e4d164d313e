FROM python:3.12-slim AS build
RUN python -m venv /opt/lubdub
# Dependencies first, so that a change of code reuses this layer.
COPY requirements.txt constraints.txt /source/
RUN /opt/lubdub/bin/pip install --no-cache-dir \
    --requirement /source/requirements.txt --constraint /source/constraints.txt
COPY . /source
RUN /opt/lubdub/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home lubdub \
    && install -d -m 700 -o lubdub -g lubdub /data /data/files /backups
COPY --from=build /opt/lubdub /opt/lubdub
ENV PATH=/opt/lubdub/bin:$PATH LUBDUB_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["lubdub", "serve", "web", "--host", "0.0.0.0", "--port", "8000"]
