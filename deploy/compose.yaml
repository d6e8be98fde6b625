# Replicas behind nginx. From this folder: docker compose up --build
services:
  nullcline:
    build: ..
    image: nullcline
    read_only: true
    restart: unless-stopped
    deploy:
      replicas: 3
    volumes:
      - ${COURSE_MODELS:-./models}:/models:ro

  nginx:
    image: nginx:1.28-alpine
    restart: unless-stopped
    depends_on:
      nullcline:
        condition: service_healthy
    ports:
      - "8050:8080"
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
