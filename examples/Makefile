# `make run` builds and runs the first example; `make` builds them all, in build/.

JAS      ?= ../bin/jas
JASFLAGS ?= -g
MINGW    ?= x86_64-w64-mingw32-gcc
CFLAGS   ?= -O2 -Wall
BUILD    ?= build
OBJECTS  := $(BUILD)/objects

PROGRAMS := hello greet gcd counter squares sad hello32 boot.bin
FORMAT   := elf64

.PHONY: all run windows clean
.DELETE_ON_ERROR:

all: $(addprefix $(BUILD)/,$(PROGRAMS))

run: $(BUILD)/hello
	@$<

windows: $(BUILD)/hello.exe

clean:
	rm -rf $(BUILD)

# -MD lists every file that the source read, so that a change to an include rebuilds the object.
$(OBJECTS)/%.o: %.asm
	@mkdir -p $(@D)
	$(JAS) -f $(FORMAT) $(JASFLAGS) -I include -MD $(@:.o=.d) -MP $< -o $@

-include $(wildcard $(OBJECTS)/*/*.d)

$(BUILD)/hello: $(OBJECTS)/hello/hello.o
	$(LD) $(LDFLAGS) $^ -o $@

$(BUILD)/squares: $(OBJECTS)/two-files/squares.o $(OBJECTS)/two-files/print.o
	$(LD) $(LDFLAGS) $^ -o $@

$(BUILD)/greet: $(OBJECTS)/libc-pie/greet.o
	$(CC) $(CFLAGS) -pie $^ -o $@

$(BUILD)/gcd: from-c/main.c $(OBJECTS)/from-c/gcd.o
	$(CC) $(CFLAGS) $^ -o $@

$(BUILD)/sad: avx2/main.c $(OBJECTS)/avx2/sad.o
	$(CC) $(CFLAGS) $^ -o $@

$(BUILD)/libcounter.so: $(OBJECTS)/shared-library/counter.o
	$(CC) $(CFLAGS) -shared $^ -o $@

$(BUILD)/counter: shared-library/main.c $(BUILD)/libcounter.so
	$(CC) $(CFLAGS) $< -L$(BUILD) -lcounter -Wl,-rpath,'$$ORIGIN' -o $@

$(OBJECTS)/i386/%.o: FORMAT := elf32
$(BUILD)/hello32: $(OBJECTS)/i386/hello32.o
	$(LD) $(LDFLAGS) -m elf_i386 $^ -o $@

$(OBJECTS)/windows/%.o: FORMAT := win64
$(BUILD)/hello.exe: $(OBJECTS)/windows/hello.o
	$(MINGW) -nostdlib -e start $^ -lkernel32 -o $@

$(BUILD)/boot.bin: boot-sector/boot.asm
	@mkdir -p $(@D)
	$(JAS) -f bin $< -o $@
