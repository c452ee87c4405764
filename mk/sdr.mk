# SPDX-License-Identifier: GPL-2.0-or-later
# The mock receiver that SoapySDR loads in tests, and the benchmark of IQ input.

SOAPY_MOCK := tests/mocks/soapy_mock.cpp
SOAPY_MOCK_FLAGS = -std=c++17 $(shell pkg-config --cflags SoapySDR | sed 's/-I/-isystem /g')

BENCHES += bench-iq
LINTERS += lint-soapy-mock
host-tests: $(BUILD)/tests/mocks/soapy/mock.so
$(BUILD)/tests/unit/test_input_gap: | $(BUILD)/tests/mocks/soapy/mock.so

$(BUILD)/tests/mocks/soapy/mock.so: $(SOAPY_MOCK)
	$(call say,CXX,$<)
	@mkdir -p $(@D)
	$(Q)$(CXX) $(SOAPY_MOCK_FLAGS) -O1 -Wall -Wextra $(if $(WERROR),-Werror) -fPIC -shared -o $@ $< \
		$(shell pkg-config --libs SoapySDR)

.PHONY: bench-iq lint-soapy-mock
lint-soapy-mock:
	$(call say,TIDY,$(SOAPY_MOCK))
	$(Q)clang-format --dry-run --Werror $(SOAPY_MOCK)
	$(Q)clang-tidy --quiet $(SOAPY_MOCK) -- $(SOAPY_MOCK_FLAGS)

bench-iq: ## measure the sensitivity and the load of IQ input
	@$(NEED) $(TOOL_PACKAGES) sox time
	@$(SUBMAKE) $(BUILD)/fxb $(addprefix $(BUILD)/tests/,bench/iq tools/make_iq)
	@$(BUILD)/tests/bench/iq
	@$(IN_BUILD) tests/bench/iq_speed.sh
