def find_last(items, target):
    for x in items:
        if x==target:
            return items.index(x)
        else:
            return -1


def remove_duplicates(items):
    l=[]
    for i in range(len(items)):
        if i==0 or items[i]!=items[i-1]:
            l.append(items[i])
    return l


def merge(left, right):
    l=[]
    i=0
    j=0
    while i<len(left) or j<len(right):
        if left[i]<right[j]:
            l.append(left[i])
            i+=1
        else:
            l.append(right[i])
            j+=1
    l+=left[i:]
    l+=right[j:]
    return l


def count_words(words, min_length):
    d={}
    for x in words:
        if len(words)>=min_length:
            d[x]+=1
    return d


def longest_run(items):
    if len(items)==0:
        return ValueError
    s=0
    m=1
    c=1
    for i in range(len(items)-1):
        if items[i]==items[i+1]:
            c+=1
        else:
            c=1
        if c>m:
            m=c
            s=i
    return m,s
