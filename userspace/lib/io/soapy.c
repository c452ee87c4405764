// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/soapy.h"

#include <SoapySDR/Logger.h>
#include <SoapySDR/Version.h>
#include <dlfcn.h>

#define LIBRARY "libSoapySDR.so." SOAPY_SDR_ABI_VERSION

/* Drivers would print over our screens. Their results say enough. */
static void keep_quiet(SoapySDRLogLevel level, const char *text)
{
	(void)level, (void)text;
}

static void *find(void *library, const char *name, bool *whole)
{
	void *call = library ? dlsym(library, name) : NULL;

	*whole = *whole && call;
	return call;
}

int soapy_load(struct soapy *soapy, struct error *err)
{
	void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_NODELETE);
	bool whole = true;
	__typeof__(SoapySDR_registerLogHandler) *set_logger =
		find(library, "SoapySDR_registerLogHandler", &whole);

#define FIND(name) soapy->name = find(library, "SoapySDRDevice_" #name, &whole);
	SOAPY_CALLS(FIND)
	soapy->free = find(library, "SoapySDR_free", &whole);
	if (library)
		dlclose(library);
	if (!whole)
		return fail(err, "an SDR needs " LIBRARY
				 "; install SoapySDR and the module for your receiver");
	set_logger(keep_quiet);
	return 0;
}
