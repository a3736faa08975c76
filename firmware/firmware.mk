# The targets that have to do with the firmware. The root Makefile includes this file.

CROSS ?= arm-none-eabi-
FIRMWARE_BUILD ?= firmware/build
FLASH_LIMIT := 32768
RAM_LIMIT := 8192

CORE_SOURCES := $(wildcard firmware/core/*.c)
CORE_HEADERS := $(wildcard firmware/core/*.h firmware/include/tarsus/*.h)
CORE_OBJECTS := $(CORE_SOURCES:firmware/core/%.c=$(FIRMWARE_BUILD)/%.o)
FIRMWARE_FILES := $(wildcard firmware/*.c firmware/*/*.[ch] firmware/include/*/*.h \
	firmware/pico/include/*/*.h tests/firmware/*.[ch])
CORE_FLAGS := -std=c11 -Ifirmware/include -Wall -Wextra -Wpedantic -Wconversion -Wshadow \
	-Wdouble-promotion -Wvla -Werror
CROSS_FLAGS := $(CORE_FLAGS) -mcpu=cortex-m0plus -mthumb -Os -ffunction-sections -fdata-sections \
	-fstack-usage
FUZZ_SECONDS ?= 600

.PHONY: firmware cross-compiler fuzz lint-firmware

firmware: $(FIRMWARE_BUILD)/footprint.elf
	@$(CROSS)size $< | awk 'NR == 2 { flash = $$1 + $$2; ram = $$2 + $$3 } END { \
		print "The core takes " flash " of $(FLASH_LIMIT) bytes of flash, and " ram " of $(RAM_LIMIT) bytes of RAM."; \
		exit !(flash > 0 && flash <= $(FLASH_LIMIT) && ram <= $(RAM_LIMIT)) }'
	@if $(CROSS)nm $< | grep -E ' _*(malloc|calloc|realloc|free|sbrk)(_r)?$$'; then \
		echo "The core must not use the heap."; exit 1; fi

$(FIRMWARE_BUILD)/footprint.elf: firmware/footprint.c $(FIRMWARE_BUILD)/libtarsus_core.a
	$(CROSS)gcc $(CROSS_FLAGS) --specs=nano.specs -nostartfiles -Wl,--entry=footprint,--gc-sections \
		$^ -lm -o $@

$(FIRMWARE_BUILD)/libtarsus_core.a: $(CORE_OBJECTS)
	rm -f $@ && $(CROSS)ar rcs $@ $^

$(FIRMWARE_BUILD)/%.o: firmware/core/%.c $(CORE_HEADERS) firmware/firmware.mk | cross-compiler
	@mkdir -p $(@D)
	$(CROSS)gcc $(CROSS_FLAGS) -c $< -o $@

cross-compiler:
	@command -v $(CROSS)gcc >/dev/null || { echo "$(CROSS)gcc is missing; run" \
		"\`sudo apt install gcc-arm-none-eabi libnewlib-arm-none-eabi\`"; exit 1; }

# Needs clang with libFuzzer. It starts from the frames of a short session for each kind of drive.
fuzz: .venv/.installed-dev
	mkdir -p $(FIRMWARE_BUILD)/corpus
	PYTHONPATH=tests $(BIN)/python -m support.fuzz_seeds $(FIRMWARE_BUILD)/corpus
	clang $(CORE_FLAGS) -Ifirmware/host -O1 -g -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all $(CORE_SOURCES) firmware/host/board.c tests/firmware/fuzz_link.c \
		-lm -o $(FIRMWARE_BUILD)/fuzz
	cd $(FIRMWARE_BUILD) && ./fuzz -max_total_time=$(FUZZ_SECONDS) -max_len=1024 corpus

lint: lint-firmware
lint-firmware:
	clang-format --style=file:firmware/.clang-format --dry-run --Werror $(FIRMWARE_FILES)
