FROM python:3.11-slim

# A generic processor keeps the simulators compiled below valid on whichever host runs the image.
ENV NUMBA_CPU_NAME=generic PYTHONUNBUFFERED=1 PORT=8501 ADDRESS=0.0.0.0
WORKDIR /opt/queuemodels

COPY requirements.txt .
RUN python -m venv venv && venv/bin/pip install --no-cache-dir -r requirements.txt

COPY . source
RUN venv/bin/pip install --no-cache-dir --no-deps ./source \
    && cp source/deploy/start.sh source/deploy/healthcheck.py . \
    && rm -rf source
RUN NUMBA_CACHE_DIR=/opt/queuemodels/compiled venv/bin/python -m queuemodels.simulation.framework.precompile \
    && chmod -R a+rX compiled start.sh healthcheck.py

USER 10001:10001
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s CMD ["venv/bin/python", "healthcheck.py"]
CMD ["sh", "start.sh"]
