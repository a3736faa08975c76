# Built from the repository's root: docker build -f docker/Dockerfile .
FROM ros:jazzy-ros-base

ARG DEBIAN_FRONTEND=noninteractive
WORKDIR /opt/tarsus

# The dependencies come from the package.xml files, so each is written down once. RViz is left
# out, as a container has no display. The base image decides the versions of Ubuntu's packages.
# hadolint ignore=DL3008
RUN --mount=type=bind,source=ros2_ws/src,target=/opt/tarsus/ros2_ws/src \
    apt-get update \
    && apt-get install --yes --no-install-recommends python3-venv \
    && rosdep update --rosdistro jazzy \
    && rosdep install --default-yes --ignore-src --from-paths ros2_ws/src --skip-keys rviz2 \
    && rm -rf /var/lib/apt/lists/*

# The venv sees Ubuntu's packages, and so keeps the NumPy that ROS was compiled against.
COPY ros2_ws/requirements.txt ros2_ws/
RUN python3 -m venv --system-site-packages /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --requirement ros2_ws/requirements.txt
ENV PATH=/opt/venv/bin:$PATH

# Ubuntu's own user has the ID 1000, which yours most likely has too.
ARG USER_ID=1000
RUN userdel --remove ubuntu \
    && useradd --no-log-init --create-home --uid "$USER_ID" --groups dialout --shell /bin/bash tarsus \
    && chown --recursive tarsus /opt/tarsus
USER $USER_ID

COPY --chown=tarsus . .
ENV COLCON_OUTPUT=/home/tarsus/colcon
RUN . /opt/ros/jazzy/setup.sh \
    && python3 -m colcon --log-base /dev/null build --base-paths ros2_ws/src \
        --build-base "$COLCON_OUTPUT/build" --install-base "$COLCON_OUTPUT/install" \
        --cmake-args -DCMAKE_BUILD_TYPE=Release

# On SIGTERM, `ros2 launch` would end at once, without sitting the robot down.
STOPSIGNAL SIGINT
EXPOSE 8080
ENTRYPOINT ["/bin/bash", "/opt/tarsus/docker/entrypoint.sh"]
CMD ["ros2", "launch", "tarsus", "robot.launch.py", "lan:=true"]
