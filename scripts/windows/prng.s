# ProcessPrng(buffer, length), which wheels built with Rust import and Wine 8 lacks.
# It fills the buffer from the time stamp counter: good for seeding hash tables, and for no more.
        .intel_syntax noprefix
        .text
        .globl ProcessPrng
ProcessPrng:
        mov     r8, rdx
        rdtsc
next:   test    r8, r8
        jz      done
        imul    eax, eax, 1664525
        add     eax, 1013904223
        mov     edx, eax
        shr     edx, 24
        dec     r8
        mov     [rcx + r8], dl
        jmp     next
done:   mov     eax, 1
        ret

        .section .drectve
        .ascii  " -export:ProcessPrng"
