// Small files with many faults each, so that one sample sets off several packages.

export const UNTIDY = `---
title: Release notes
---

# release notes for the Café tool

### Skipped a level:

Some *stars*, some _underscores_, __bold__ and **bold**.${'   '}
A bare address http://127.0.0.1/notes and a [missing][nowhere] reference, on a line that goes on for far too long.
A\ttab, a [shortcut], an emoji 🙂 and then [click here](other.md).


* one
+ two
    - deep
   and its tail

1) first
3) third

- [X] done
- [x] also done

Another top heading
===================

## Empty

##  Empty

> A quote
that is lazy.

\`\`\`
$ make
\`\`\`

~~~sh
make
~~~

![](shot.png) ![Screenshot 2031-04-05 at 10.11.12](shot.png) ![image](shot.png)

| a | b |
|---|--|
|1| 2 |

***

---

##\u00a0Glued

[shortcut]: other.md 'Title'
[Unused]: other.md "Title"
[unused]: third.md`;

export const PROSE = `---
title: He wrote the the title
---

# Notes For the new chairman

So the report was written by a engineer, and he is obviously very very proud of the the result.
🙂 We utilize javascript and Github in order to acheive a number of things, and it dont matter.
There is a "quoted" word, a damn typo in recieve, and \`teh code\` that nobody checks.  it isnt lame.

TODO: ask the fireman (who left early about the master branch.

Notwithstanding considerable organizational complexity, the interdepartmental committee, having deliberated
extensively, unanimously recommended, without reservation, comprehensive institutional modernization initiatives.

- [ ] at the end of the day, the guys can basically decide
- the file was deleted by an user
`;

export const JAPANESE = `# 設定の手順

このツールはMarkdown を検査する。設定は簡単です！ 私は朝は早くは起きれないかもしれない。

ﾌｧｲﾙを１つ選び、開き、読み、直し、保存することができます.

これは 「 例 」 であり、使えないこともない。コマンド ライン で実行して下さい
`;
