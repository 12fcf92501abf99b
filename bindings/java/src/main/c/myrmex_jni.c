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

typedef jlong any_function(jlong, jlong, jlong, jlong, jlong, jlong, jlong, jlong);

// Several class loaders may share this library, so it keeps no class. A callback goes to that of the innermost call.
typedef struct {
    JNIEnv *env;
    jclass bridge;
    jmethodID upcall;
} caller;

static _Thread_local caller *innermost;

// Work.upcall catches everything. Should the way there fail, the exception stays pending until the downcall returns.
static bool up5(jlong a, jlong b, jlong c, jlong d, jlong e, jlong kind) {
    caller *to = innermost;
    if (!to) return false;
    JNIEnv *env = to->env;
    if ((*env)->ExceptionCheck(env)) return false;
    if (!to->upcall && !(to->upcall = (*env)->GetStaticMethodID(env, to->bridge, "upcall", "(JJJJJJ)Z"))) return false;
    jboolean go_on = (*env)->CallStaticBooleanMethod(env, to->bridge, to->upcall, a, b, c, d, e, kind);
    return !(*env)->ExceptionCheck(env) && go_on;
}

static bool up4(jlong a, jlong b, jlong c, jlong d, jlong kind) { return up5(a, b, c, d, 0, kind); }
static bool up3(jlong a, jlong b, jlong c, jlong kind) { return up5(a, b, c, 0, 0, kind); }
static bool up2(jlong a, jlong b, jlong kind) { return up5(a, b, 0, 0, 0, kind); }
static bool up1(jlong a, jlong kind) { return up5(a, 0, 0, 0, 0, kind); }
static bool up0(jlong kind) { return up5(0, 0, 0, 0, 0, kind); }

static jlong JNICALL trampoline(JNIEnv *env, jobject bridge, jint arguments) {
    const intptr_t all[] = {(intptr_t)up0, (intptr_t)up1, (intptr_t)up2, (intptr_t)up3, (intptr_t)up4, (intptr_t)up5};
    (void)env, (void)bridge;
    return all[arguments];
}

static jlong JNICALL open_library(JNIEnv *env, jclass bridge, jbyteArray path) {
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

static jlong JNICALL symbol(JNIEnv *env, jclass bridge, jlong library, jbyteArray name) {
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

static jlong JNICALL invoke(JNIEnv *env, jclass bridge, jlong function, jlong a, jlong b, jlong c, jlong d, jlong e,
                            jlong f, jlong g, jlong h) {
    caller own = {env, bridge, NULL}, *outer = innermost;
    innermost = &own;
    jlong result = ((any_function *)function)(a, b, c, d, e, f, g, h);
    innermost = outer;
    return result;
}

static jlong JNICALL allocate(JNIEnv *env, jobject bridge, jlong bytes) {
    (void)env, (void)bridge;
    return (intptr_t)malloc((size_t)bytes);
}

static void JNICALL release(JNIEnv *env, jobject bridge, jlong address) {
    (void)env, (void)bridge;
    free((void *)address);
}

static jobject JNICALL view(JNIEnv *env, jobject bridge, jlong address, jint bytes) {
    (void)bridge;
    return (*env)->NewDirectByteBuffer(env, (void *)address, bytes);
}

#define NATIVE(name, signature, function) {name, signature, (void *)(intptr_t)function}

// Binds the methods of the class that is loading the library. JniBridge.onLoad says why the JVM is not left to do it.
JNIEXPORT jint JNICALL JNI_OnLoad(JavaVM *vm, void *reserved) {
    const JNINativeMethod methods[] = {
        NATIVE("trampoline", "(I)J", trampoline),
        NATIVE("open", "([B)J", open_library),
        NATIVE("symbol", "(J[B)J", symbol),
        NATIVE("invoke", "(JJJJJJJJJ)J", invoke),
        NATIVE("allocate", "(J)J", allocate),
        NATIVE("free", "(J)V", release),
        NATIVE("view", "(JI)Ljava/nio/ByteBuffer;", view),
    };
    JNIEnv *env;
    (void)reserved;
    if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_10) != JNI_OK) return JNI_ERR;
    jclass bridge = (*env)->FindClass(env, "myrmex/JniBridge");
    if (!bridge || (*env)->RegisterNatives(env, bridge, methods, sizeof methods / sizeof *methods)) return JNI_ERR;
    jmethodID on_load = (*env)->GetStaticMethodID(env, bridge, "onLoad", "()V");
    if (!on_load) return JNI_ERR;
    (*env)->CallStaticVoidMethod(env, bridge, on_load);
    return (*env)->ExceptionCheck(env) ? JNI_ERR : JNI_VERSION_10;
}
