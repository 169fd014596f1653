/* Giving a replacement the owner, access rights and extended attributes of the file it replaces. */
#include "base/access.h"

#ifndef _WIN32
#include <errno.h>
#include <string.h>
#include <unistd.h>

#if defined(__linux__)
#include <linux/limits.h>
#include <sys/xattr.h>

static const char posix_acl[] = "system.posix_acl_access";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool copy_attribute(int descriptor, const char *path, const char *name, char *room)
{
    const ssize_t size = getxattr(path, name, room, XATTR_SIZE_MAX);
    return size >= 0 && fsetxattr(descriptor, name, room, (size_t)size, 0) == 0;
}

/* Linux keeps access lists among the extended attributes, under "system.". Of those under
 * "security.", only the label is copied: the rest vouch for the old contents, or grant powers. */
static hexr_status copy_attributes(int descriptor, const char *path, const hexr_context *context,
                                   bool *has_same_list, hexr_error *error)
{
    /* The new file may have got a list from its folder that the old one does not have. */
    (void)fremovexattr(descriptor, posix_acl);
    if (listxattr(path, NULL, 0) <= 0) {
        return HEXR_OK;
    }
    char *names = hx_alloc(context, XATTR_LIST_MAX + XATTR_SIZE_MAX, 1, error);
    if (names == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    char *room = names + XATTR_LIST_MAX;
    const ssize_t length = listxattr(path, names, XATTR_LIST_MAX);
    /* The user's go first, as a list may take away the right to write them. */
    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        const char *name = names + at;
        if (starts_with(name, "user.") && !copy_attribute(descriptor, path, name, room)) {
            hx_warn(context, "the extended attribute %s of %s could not be kept", name, path);
        } else if (starts_with(name, "trusted.") || strcmp(name, "security.selinux") == 0) {
            (void)copy_attribute(descriptor, path, name, room);
        }
    }
    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        if (strcmp(names + at, posix_acl) == 0 || strcmp(names + at, "system.nfs4_acl") == 0) {
            *has_same_list &= copy_attribute(descriptor, path, names + at, room);
        }
    }
    *has_same_list &= length >= 0;
    hx_free(context, names);
    return HEXR_OK;
}
#elif defined(__APPLE__)
#include <copyfile.h>
#include <fcntl.h>

static hexr_status copy_attributes(int descriptor, const char *path, const hexr_context *context,
                                   bool *has_same_list, hexr_error *error)
{
    (void)has_same_list;
    (void)error;
    const int old = open(path, O_RDONLY | O_CLOEXEC);
    if (old < 0 || (fcopyfile(old, descriptor, NULL, COPYFILE_ACL | COPYFILE_XATTR) != 0 &&
                    errno != ENOTSUP)) {
        hx_warn(context, "any access list and extended attributes of %s could not be kept", path);
    }
    if (old >= 0) {
        (void)close(old);
    }
    return HEXR_OK;
}
#else
/* POSIX itself has neither access lists nor extended attributes. */
#define copy_attributes(descriptor, path, context, has_same_list, error) ((void)(error), HEXR_OK)
#endif

/* Setting a mode rewrites an NFSv4 list, so one that is right already is left alone. Some file
 * systems have no modes, so this may fail. */
static void set_mode(int descriptor, mode_t mode)
{
    struct stat now;
    if (fstat(descriptor, &now) != 0 || (now.st_mode & 07777) != mode) {
        (void)fchmod(descriptor, mode);
    }
}

hexr_status hx_keep_access(int descriptor, const char *path, const struct stat *old,
                           const hexr_context *context, hexr_error *error)
{
    /* Only root may give a file away, but its group can often be kept. */
    const bool same_owner = fchown(descriptor, old->st_uid, old->st_gid) == 0;
    const bool same_group = same_owner || fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    bool has_same_list = true;
    HX_TRY(copy_attributes(descriptor, path, context, &has_same_list, error));

    mode_t mode = old->st_mode & (same_owner ? 07777 : 0777);
    if (!has_same_list) {
        hx_warn(context, "the access list of %s could not be kept, so only its owner may use it",
                path);
        mode &= S_IRWXU;
    } else if (!same_group) {
        /* The members of the new group were among the others. */
        mode &= (mode_t)(S_IRWXU | S_IRWXO | (mode & S_IRWXO) << 3);
    }
    set_mode(descriptor, mode);
    return HEXR_OK;
}
#endif
