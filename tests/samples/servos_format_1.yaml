# A pan-tilt head, with every key of format 1.
format: 1
baud: 57600
protocol: 2
addresses: [0x40, 0x44]
clock: 26000000
min_voltage: 10.5
max_temperature: 60
joints:
  pan:
    id: 3
    direction: -1
    offset: 0.25
    gear_ratio: 2
    limits: [-1, 1.5]
    max_speed: 2.5
  tilt: {channel: 4, board: 1, pulse_range: [600, 2400], pulse_travel: 3.1416}
