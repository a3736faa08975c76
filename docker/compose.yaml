# `docker compose up` starts the simulator. Each other service starts only when it is named.
#
# Here `lan:=true` means the private network of these containers. The viewer must listen there for
# its port to be forwarded, and the host publishes that port on its loopback alone.
name: tarsus

x-tarsus: &tarsus
  image: tarsus:jazzy
  build:
    context: ..
    dockerfile: docker/Dockerfile
    args:
      USER_ID: ${USER_ID:-1000}
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 60s  # for the robot to sit down

x-viewer: &viewer
  - "127.0.0.1:${VIEWER_PORT:-8080}:8080"

services:
  sim:
    <<: *tarsus
    ports: *viewer
    environment:
      ROS_DOMAIN_ID: "1"  # so that a simulated robot never shares its topics with the real one
    command:
      [ros2, launch, tarsus, robot.launch.py, "lan:=true",
       "robot:=${ROBOT:-mrowa}", "world:=${WORLD:-flat}"]

  robot:
    <<: *tarsus
    profiles: [robot]
    ports: *viewer
    devices:
      - "${SERIAL_PORT:-/dev/ttyUSB0}:/dev/servos"
    group_add: ["${SERIAL_GROUP:-20}"]  # the number of the host's group that owns the device
    command:
      [ros2, launch, tarsus, robot.launch.py, "lan:=true", "port:=/dev/servos",
       "robot:=${ROBOT:-shellbot_base}", "hardware:=${HARDWARE:-dynamixel}"]

  dev:
    <<: *tarsus
    profiles: [dev]
    ports: *viewer
    volumes:
      - ..:/opt/tarsus
    stdin_open: true
    tty: true
    command: [bash]

  test:
    <<: *tarsus
    profiles: [test]
    network_mode: none
    command: [make, test-ros]

  # For a leg controller that runs micro-ROS. Name both: docker compose up micro_ros_agent walker
  micro_ros_agent:
    image: microros/micro-ros-agent:jazzy
    profiles: [micro-ros]
    devices:
      - "${SERIAL_PORT:-/dev/ttyACM0}:/dev/board"
    command: [serial, --dev, /dev/board, -b, "115200"]

  walker:
    <<: *tarsus
    profiles: [micro-ros]
    depends_on: [micro_ros_agent]  # so that the walker stops first
    ports: *viewer
    command:
      [ros2, launch, tarsus, robot.launch.py, "lan:=true", "only:=walker,viewer",
       "robot:=${ROBOT:-mrowa}"]
