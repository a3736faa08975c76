# An arm on a differential drive. Every figure is assumed: no such robot has been built.
format: 1
name: rover
kind: rover
urdf: rover.urdf.xacro

# The wheels take speeds, in rad/s. The arm's joints take positions.
joints: [left_wheel, right_wheel, column, shoulder, elbow]
held: {column: 0.0, shoulder: 1.0, elbow: -1.4}
sensors: {imu: true}

rover:
  tip: tip                # the link whose origin is steered
  rolling_radius: 0.04971 # m; the loaded tyres are a little flat. Measured over 10 m in MuJoCo.
  lowest_tip: 0.15        # m; from here up, the tip clears the deck and the wheels
  tip_speed: 0.25         # m/s
  tip_acceleration: 1.0   # m/s²
  max_speed: 0.4          # m/s of the base, for cmd_vel
  max_turn_rate: 1.5      # rad/s of the base, for cmd_vel
  wheel_acceleration: 1.5 # m/s² at the rim
  joint_acceleration: 6.0 # rad/s²
