// The one function that a plugin defines. The host calls it each time that it loads the plugin,
// on any thread, and it returns the same table each time.
#ifdef __cplusplus
extern "C"
#endif
#if defined(_WIN32)
__declspec(dllexport)
#elif defined(__GNUC__)
__attribute__((visibility("default")))
#endif
const misketch_plugin *misketch_plugin_entry(void);
