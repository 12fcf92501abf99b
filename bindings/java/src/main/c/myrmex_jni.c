// The native half of JniBridge. It knows no function of the library: Bridge.java says why one signature serves all.
#include <jni.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

typedef jlong any_function(jlong, jlong, jlong, jlong, jlong, jlong, jlong, jlong);

// Several class loaders may share this library, so it keeps no class. A callback goes to that of the innermost call.
typedef struct {
    JNIEnv *env;
    jclass bridge;
    jmethodID upcall;
    bool has_exception;
} caller;

static _Thread_local caller *innermost;

#define UPCALL "(JJJJJJ)Z"

// Java catches everything. Should the way there fail, the exception stays pending until the downcall returns.
static bool call_java(caller *to, jclass bridge, jmethodID method, const jvalue *arguments) {
    if (to->has_exception) return false;
    JNIEnv *env = to->env;
    jboolean go_on = (*env)->CallStaticBooleanMethodA(env, bridge, method, arguments);
    to->has_exception = (*env)->ExceptionCheck(env);
    return go_on && !to->has_exception;
}

static bool up5(jlong a, jlong b, jlong c, jlong d, jlong e, jlong kind) {
    const jvalue arguments[] = {{.j = a}, {.j = b}, {.j = c}, {.j = d}, {.j = e}, {.j = kind}};
    caller *to = innermost;
    if (!to) return false;
    if (!to->upcall && !to->has_exception) {
        to->upcall = (*to->env)->GetStaticMethodID(to->env, to->bridge, "upcall", UPCALL);
        to->has_exception = !to->upcall;
    }
    return call_java(to, to->bridge, to->upcall, arguments);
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

// The host's pointer of a tagged trampoline: the way into Java from any thread. A solver calls back only during a call
// from Java, so the weak reference to the class is never empty here.
typedef struct {
    JavaVM *vm;
    jweak bridge;
    jmethodID upcall;
} route;

// A thread of the library stays attached until it ends, which is before its solver is freed.
static void JNICALL detach(void *vm) { (*(JavaVM *)vm)->DetachCurrentThread(vm); }

static bool has_key;
#ifdef _WIN32
static DWORD key;
static bool create_key(void) { return (key = FlsAlloc(detach)) != FLS_OUT_OF_INDEXES; }
static bool detach_at_exit(JavaVM *vm) { return FlsSetValue(key, vm); }
static void delete_key(void) { FlsFree(key); }
#else
static pthread_key_t key;
static bool create_key(void) { return pthread_key_create(&key, detach) == 0; }
static bool detach_at_exit(JavaVM *vm) { return pthread_setspecific(key, vm) == 0; }
static void delete_key(void) { pthread_key_delete(key); }
#endif

static JNIEnv *attach(JavaVM *vm) {
    JNIEnv *env;
    if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_10) == JNI_OK) return env;
    JavaVMAttachArgs arguments = {JNI_VERSION_10, "myrmex propagator", NULL};
    if (!has_key || (*vm)->AttachCurrentThreadAsDaemon(vm, (void **)&env, &arguments) != JNI_OK) return NULL;
    if (detach_at_exit(vm)) return env;
    detach(vm);
    return NULL;
}

static bool up_tagged(jlong a, jlong b, jlong c, jlong d, jlong tag, const route *user) {
    const jvalue arguments[] = {{.j = a}, {.j = b}, {.j = c}, {.j = d}, {.j = tag}, {.j = (intptr_t)user}};
    caller *to = innermost;
    if (to) return call_java(to, user->bridge, user->upcall, arguments);
    caller own = {attach(user->vm), NULL, NULL, false};
    bool go_on = own.env && call_java(&own, user->bridge, user->upcall, arguments);
    // This thread has no downcall to throw it from.
    if (own.has_exception) (*own.env)->ExceptionClear(own.env);
    return go_on;
}

#define TAGGED(tag) \
    static bool tagged##tag(jlong a, jlong b, jlong c, jlong d, route *to) { return up_tagged(a, b, c, d, tag, to); }
TAGGED(0)
TAGGED(1)
TAGGED(2)
TAGGED(3)
TAGGED(4)
TAGGED(5)

static jlong JNICALL tagged_trampoline(JNIEnv *env, jobject bridge, jint tag) {
    bool (*const all[])(jlong, jlong, jlong, jlong, route *) = {tagged0, tagged1, tagged2, tagged3, tagged4, tagged5};
    (void)env, (void)bridge;
    return (intptr_t)all[tag];
}

static jlong JNICALL refer_to_self(JNIEnv *env, jclass bridge) {
    return (intptr_t)(*env)->NewWeakGlobalRef(env, bridge);
}

static jlong JNICALL new_route(JNIEnv *env, jclass bridge, jlong self) {
    route made = {NULL, (jweak)self, (*env)->GetStaticMethodID(env, bridge, "taggedUpcall", UPCALL)};
    route *copy = made.upcall && (*env)->GetJavaVM(env, &made.vm) == JNI_OK ? malloc(sizeof made) : NULL;
    if (copy) *copy = made;
    return (intptr_t)copy;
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
    caller own = {env, bridge, NULL, false}, *outer = innermost;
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

static jlong JNICALL free_function(JNIEnv *env, jobject bridge) {
    (void)env, (void)bridge;
    return (intptr_t)free;
}

static jlong JNICALL address_of(JNIEnv *env, jobject bridge, jobject buffer) {
    (void)bridge;
    return (intptr_t)(*env)->GetDirectBufferAddress(env, buffer);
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
        NATIVE("taggedTrampoline", "(I)J", tagged_trampoline),
        NATIVE("referToSelf", "()J", refer_to_self),
        NATIVE("newRoute", "(J)J", new_route),
        NATIVE("open", "([B)J", open_library),
        NATIVE("symbol", "(J[B)J", symbol),
        NATIVE("invoke", "(JJJJJJJJJ)J", invoke),
        NATIVE("allocate", "(J)J", allocate),
        NATIVE("free", "(J)V", release),
        NATIVE("freeFunction", "()J", free_function),
        NATIVE("address", "(Ljava/nio/ByteBuffer;)J", address_of),
        NATIVE("view", "(JI)Ljava/nio/ByteBuffer;", view),
    };
    JNIEnv *env;
    (void)reserved;
    if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_10) != JNI_OK) return JNI_ERR;
    jclass bridge = (*env)->FindClass(env, "myrmex/JniBridge");
    if (!bridge || (*env)->RegisterNatives(env, bridge, methods, sizeof methods / sizeof *methods)) return JNI_ERR;
    // Class loaders take turns here.
    has_key = has_key || create_key();
    jmethodID on_load = (*env)->GetStaticMethodID(env, bridge, "onLoad", "()V");
    if (!on_load) return JNI_ERR;
    (*env)->CallStaticVoidMethod(env, bridge, on_load);
    return (*env)->ExceptionCheck(env) ? JNI_ERR : JNI_VERSION_10;
}

JNIEXPORT void JNICALL JNI_OnUnload(JavaVM *vm, void *reserved) {
    (void)vm, (void)reserved;
    if (has_key) delete_key();
    has_key = false;
}
