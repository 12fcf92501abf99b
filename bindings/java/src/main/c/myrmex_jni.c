// The native half of JniBridge. It knows no function of the library: Bridge.java says why one signature serves all.
#include <jni.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include "myrmex_JniBridge.h"

typedef jlong any_function(jlong, jlong, jlong, jlong, jlong, jlong, jlong, jlong);

static JavaVM *machine;
// Weak, so that the class loader can go. While a callback runs, the class is on the stack.
static jweak work;
static jmethodID work_upcall;

JNIEXPORT jint JNICALL JNI_OnLoad(JavaVM *vm, void *reserved) {
    JNIEnv *env;
    (void)reserved;
    if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_10) != JNI_OK) return JNI_ERR;
    machine = vm;
    jclass found = (*env)->FindClass(env, "myrmex/Work");
    if (!found || !(work = (*env)->NewWeakGlobalRef(env, found))) return JNI_ERR;
    work_upcall = (*env)->GetStaticMethodID(env, found, "upcall", "(JJJJJJ)Z");
    return work_upcall ? JNI_VERSION_10 : JNI_ERR;
}

// Work.upcall catches everything. Should the way there fail, the exception stays pending until the downcall returns.
static bool up5(jlong a, jlong b, jlong c, jlong d, jlong e, jlong kind) {
    JNIEnv *env;
    if ((*machine)->GetEnv(machine, (void **)&env, JNI_VERSION_10) != JNI_OK) return false;
    if ((*env)->ExceptionCheck(env)) return false;
    jboolean go_on = (*env)->CallStaticBooleanMethod(env, work, work_upcall, a, b, c, d, e, kind);
    return !(*env)->ExceptionCheck(env) && go_on;
}

static bool up4(jlong a, jlong b, jlong c, jlong d, jlong kind) { return up5(a, b, c, d, 0, kind); }
static bool up3(jlong a, jlong b, jlong c, jlong kind) { return up5(a, b, c, 0, 0, kind); }
static bool up2(jlong a, jlong b, jlong kind) { return up5(a, b, 0, 0, 0, kind); }
static bool up1(jlong a, jlong kind) { return up5(a, 0, 0, 0, 0, kind); }
static bool up0(jlong kind) { return up5(0, 0, 0, 0, 0, kind); }

JNIEXPORT jlong JNICALL Java_myrmex_JniBridge_trampoline(JNIEnv *env, jobject bridge, jint arguments) {
    const intptr_t all[] = {(intptr_t)up0, (intptr_t)up1, (intptr_t)up2, (intptr_t)up3, (intptr_t)up4, (intptr_t)up5};
    (void)env, (void)bridge;
    return all[arguments];
}

JNIEXPORT jlong JNICALL Java_myrmex_JniBridge_open(JNIEnv *env, jclass bridge, jbyteArray path) {
    (void)bridge;
    jbyte *bytes = (*env)->GetByteArrayElements(env, path, NULL);
    if (!bytes) return 0;
#ifdef _WIN32
    void *library = LoadLibraryW((const wchar_t *)bytes);
    const char *fault = "LoadLibrary fails on myrmex.dll";
#else
    void *library = dlopen((const char *)bytes, RTLD_NOW | RTLD_LOCAL);
    const char *fault = library ? NULL : dlerror();
#endif
    (*env)->ReleaseByteArrayElements(env, path, bytes, JNI_ABORT);
    if (!library) {
        // The path in the message may be in any encoding, and JNI takes only its own.
        char ascii[512] = "";
        for (size_t at = 0; fault && fault[at] && at + 1 < sizeof ascii; at++) {
            ascii[at] = fault[at] & 0x80 ? '?' : fault[at];
        }
        jclass error = (*env)->FindClass(env, "java/lang/UnsatisfiedLinkError");
        if (error) (*env)->ThrowNew(env, error, ascii);
    }
    return (intptr_t)library;
}

JNIEXPORT jlong JNICALL Java_myrmex_JniBridge_symbol(JNIEnv *env, jclass bridge, jlong library, jbyteArray name) {
    (void)bridge;
    jbyte *bytes = (*env)->GetByteArrayElements(env, name, NULL);
    if (!bytes) return 0;
#ifdef _WIN32
    intptr_t address = (intptr_t)GetProcAddress((HMODULE)library, (const char *)bytes);
#else
    intptr_t address = (intptr_t)dlsym((void *)library, (const char *)bytes);
#endif
    (*env)->ReleaseByteArrayElements(env, name, bytes, JNI_ABORT);
    return address;
}

JNIEXPORT jlong JNICALL Java_myrmex_JniBridge_invoke(JNIEnv *env, jclass bridge, jlong function, jlong a, jlong b,
                                                     jlong c, jlong d, jlong e, jlong f, jlong g, jlong h) {
    (void)env, (void)bridge;
    return ((any_function *)function)(a, b, c, d, e, f, g, h);
}

JNIEXPORT jlong JNICALL Java_myrmex_JniBridge_allocate(JNIEnv *env, jobject bridge, jlong bytes) {
    (void)env, (void)bridge;
    return (intptr_t)malloc((size_t)bytes);
}

JNIEXPORT void JNICALL Java_myrmex_JniBridge_free(JNIEnv *env, jobject bridge, jlong address) {
    (void)env, (void)bridge;
    free((void *)address);
}

JNIEXPORT jobject JNICALL Java_myrmex_JniBridge_view(JNIEnv *env, jobject bridge, jlong address, jint bytes) {
    (void)bridge;
    return (*env)->NewDirectByteBuffer(env, (void *)address, bytes);
}
